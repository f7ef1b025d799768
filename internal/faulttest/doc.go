// Package faulttest holds only tests. They run the program, kill it, fail its disk and damage its
// files, and then look at what is left. docs/reliability.md has the flags for a long run.
package faulttest
