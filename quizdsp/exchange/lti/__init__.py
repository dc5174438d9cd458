"""An LTI 1.3 tool: launches, deep linking, rosters and grade passback."""
