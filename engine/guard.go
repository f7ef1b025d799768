package engine

import (
	"corvid/api"
	"corvid/internal/boltfile"
)

type damage = boltfile.Damage

func guard(path string, work func() error) error { return boltfile.Guard(path, damaged, work) }

func damaged(path, cause string) error {
	return api.Errorf(api.ErrDamaged, "%s is damaged (%s): restore the database from a backup or an export", path, cause)
}
