"""The engines, behind one protocol, and the classroom methods."""
