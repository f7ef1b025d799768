// Package backup moves whole databases in and out of files.
package backup
