// Package backup moves whole databases in and out of files: backups with their restores and schedules
// (docs/backup.md), and imports and exports (docs/import-export.md).
package backup
