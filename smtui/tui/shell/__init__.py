"""What every screen stands on: keys, the frame, background work and the terminal."""
