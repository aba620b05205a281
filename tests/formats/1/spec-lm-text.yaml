extends: spec.yaml
lm_text: sentences.txt
