"""Files that cross the border: rosters, grades, paper exams and other platforms' question banks."""
