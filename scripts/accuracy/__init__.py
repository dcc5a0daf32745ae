"""The tables of docs/accuracy.md. `make accuracy` runs this."""
