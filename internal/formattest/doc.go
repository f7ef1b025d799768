// Package formattest guards the stored formats: its tests open a data folder and backups that each
// released version wrote. A new format adds a file to testdata, and never replaces one.
package formattest
