package backup

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"corvid/backup/internal/archive"
)

// prune removes nothing before it has read what stays: a changed byte does not show in a manifest.
// It goes from the newest to the oldest, so that an interruption leaves no chain broken.
func prune(ctx context.Context, links []*link, keep int) error {
	if keep <= 0 {
		return nil
	}
	var faults []error
	checked := map[*link]bool{}
	needed, surplus := divide(links, keep)
	for len(surplus) > 0 {
		at := slices.IndexFunc(needed, func(l *link) bool { return !checked[l] })
		if at < 0 {
			break
		}
		l := needed[at]
		if checked[l], l.problem = true, archive.CheckSum(l.path, l.Manifest, ctx.Err); ctx.Err() != nil {
			return ctx.Err()
		}
		if l.problem != nil {
			faults = append(faults, fmt.Errorf("older backups are kept because of %w", l.fault()))
			needed, surplus = divide(links, keep)
		}
	}
	for _, l := range surplus {
		if err := os.Remove(l.path); err != nil {
			return fmt.Errorf("the backup was made, but an old one could not be removed: %w", err)
		}
	}
	return errors.Join(faults...)
}

// divide counts only backups that can be restored, and has the others in neither list.
func divide(links []*link, keep int) (needed, surplus []*link) {
	isNeeded := map[*link]bool{}
	for _, l := range slices.Backward(links) {
		if l.firstFault() != nil {
			continue
		}
		if keep--; keep >= 0 || isNeeded[l] {
			needed, isNeeded[l.before] = append(needed, l), true
		} else {
			surplus = append(surplus, l)
		}
	}
	return needed, surplus
}
