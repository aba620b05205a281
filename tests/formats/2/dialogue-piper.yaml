extends: dialogue.yaml
piper: voice.onnx
