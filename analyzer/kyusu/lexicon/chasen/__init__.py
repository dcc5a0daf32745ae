"""ChaSen's dictionary sources."""
