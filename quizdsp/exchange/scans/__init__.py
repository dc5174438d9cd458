"""Scanned paper exams.

`sources`, `straightening` and `ink` work on pixels, in the child process of `reader`. `intake` stores what it
reads, `scripts` says whose each script is, `entering` takes one to the gradebook, and `sorting` is by hand.
"""
