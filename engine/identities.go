package engine

import (
	"context"
	"math"
	"strings"

	"corvid/api"
	"corvid/internal/boltfile"
)

func (db *DB) NextIdentity(ctx context.Context, prefix string) (int64, error) {
	return db.changeIdentity(ctx, prefix, func(last int64) (int64, error) {
		if last == math.MaxInt64 {
			return 0, api.Errorf(api.ErrInvalid, "the identities of %q are used up", prefix)
		}
		return last + 1, nil
	})
}

func (db *DB) SeedIdentity(ctx context.Context, prefix string, seed int64, force bool) (int64, error) {
	return db.changeIdentity(ctx, prefix, func(last int64) (int64, error) {
		if seed < 0 {
			return 0, api.Errorf(api.ErrInvalid, "an identity counts from zero up, not from %d", seed)
		} else if force {
			return seed, nil
		}
		return max(last, seed), nil
	})
}

func (db *DB) changeIdentity(ctx context.Context, prefix string, change func(last int64) (int64, error)) (next int64, err error) {
	if prefix = strings.TrimRight(prefix, "|/"); prefix == "" {
		return 0, api.Errorf(api.ErrInvalid, "an identity needs a name")
	} else if err := checkName("the identity", prefix); err != nil {
		return 0, err
	}
	err = db.update(ctx, func(tx *Tx) (err error) {
		last := int64(min(tx.identity(prefix), math.MaxInt64))
		if next, err = change(last); err == nil && next != last {
			tx.put(identitiesBucket, identityKey(prefix), boltfile.AppendUint(nil, next))
		}
		return err
	})
	return next, err
}

func (db *DB) Identities(ctx context.Context) (map[string]int64, error) {
	return view(ctx, db, func(s *Snapshot) (map[string]int64, error) {
		all := map[string]int64{}
		return all, s.bucket(identitiesBucket).ForEach(func(key, value []byte) error {
			d := boltfile.Decode(value)
			all[strings.TrimSuffix(string(key), "|")] = int64(min(d.Uint(), math.MaxInt64))
			return nil
		})
	})
}
