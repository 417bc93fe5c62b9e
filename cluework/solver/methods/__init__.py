"""The classroom methods. Each yields its steps as data, and leaves the showing to others."""
