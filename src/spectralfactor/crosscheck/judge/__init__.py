"""Judging one answer from elsewhere against ours."""
