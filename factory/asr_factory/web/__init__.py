"""What our small pages share: a local server, its guards, and microphone capture."""
