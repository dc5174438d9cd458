"""What keeps a staff form from doing harm unawares: `edits` for stale pages, `asking` for consequences."""
