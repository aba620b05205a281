"""Tuning the encoder on mixtures that sound like a home. Only this package needs PyTorch and pyroomacoustics."""
