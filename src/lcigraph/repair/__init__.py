"""Repairing XML files so that they change in nothing else."""
