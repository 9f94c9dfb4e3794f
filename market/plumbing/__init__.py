"""What use cases stand on: locks, time, signatures, events and mail. It knows no market's rules."""
