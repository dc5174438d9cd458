"""The pages' side of a `Listing`, which templates/lists/macros.html draws."""
