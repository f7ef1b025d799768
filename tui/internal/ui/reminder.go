package ui

// Reminder is an error that only names a step to take first. The next key clears it, or it would outlast that step.
type Reminder string

func (r Reminder) Error() string { return string(r) }
