"""The web app: pages for guests, students and staff. Only this package imports Flask."""
