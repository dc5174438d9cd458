"""What the load benchmarks share: a class, its server, and students who speak HTTP on loopback."""
