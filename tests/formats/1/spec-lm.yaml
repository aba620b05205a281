extends: spec.yaml
lm: lm.arpa
