"""Averages over the serving UAV. An integrand says what is averaged, and an association over whom."""
