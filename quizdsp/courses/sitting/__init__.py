"""An attempt, from drawing its questions to handing it in."""
