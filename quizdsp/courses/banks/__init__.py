"""A course's own question bank: drafting, publishing, finding and sharing templates."""
