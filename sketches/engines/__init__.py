"""Running a rule fast, by family. An engine never knows which rules exist."""
