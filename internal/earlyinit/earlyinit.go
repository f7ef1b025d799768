// Package earlyinit keeps Bubble Tea from asking the terminal for its background colour while
// the program starts, which costs five seconds on a terminal that does not answer.
//
// Go initialises ready packages in the order of their import paths, and "corvid/" sorts before
// "github.com/". So this package must import nothing but lipgloss.
package earlyinit

import "github.com/charmbracelet/lipgloss"

// The studio finds out the real background itself, with a short deadline.
func init() { lipgloss.SetHasDarkBackground(true) }
