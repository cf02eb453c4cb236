"""The plain recursions and the simulated decoder. Never imports theory/."""
