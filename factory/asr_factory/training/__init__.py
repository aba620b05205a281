"""Estimating acoustic models: accumulate over shards, then update."""
