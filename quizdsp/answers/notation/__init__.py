"""From typed text to expression trees, and back."""
