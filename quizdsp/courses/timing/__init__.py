"""When a student may work, and when they may see marks and solutions."""
