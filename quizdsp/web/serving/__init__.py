"""Taking requests from the network, and bearing a whole class at once."""
