package node

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"corvid/api"
	"corvid/backup"
	"corvid/engine"
	"corvid/index"
	"corvid/patch"
	"corvid/query"
	"corvid/replication"
)

// database joins an engine to the packages beside it: indexes, queries, patches, backups, imports and replication.
type database struct {
	*engine.DB
	api.Indexer
	patch.Host
	api.Backupper
	*replication.Replicator
	indexes *index.Manager
	name    string
	log     *slog.Logger
	// wish hears what ad-hoc queries would like indexed.
	wish func(query.Wish)

	stopBackground context.CancelFunc
	close          func() error
	background     sync.WaitGroup
}

var _ api.Database = (*database)(nil)

// newDatabase takes over store, and closes it if it fails.
func newDatabase(name string, store *engine.DB, indexDir string, options Options, log *slog.Logger) (*database, error) {
	indexes, err := index.Open(store, index.Options{Dir: indexDir, ReadOnly: options.ReadOnly, Log: log})
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	ctx, stop := context.WithCancel(context.Background())
	d := &database{DB: store, Indexer: indexes, indexes: indexes, name: name, log: log, wish: indexes.Wish, stopBackground: stop}
	if options.NoAutoIndexes {
		d.wish = func(query.Wish) {}
	}
	d.close = sync.OnceValue(d.shut)
	d.Host = patch.Host{DB: store, Wait: d.waitFor, Read: d.readSnapshot}
	d.Replicator, err = replication.Open(replication.Options{
		DB: store, Name: name, Definitions: sharedDefinitions{d}, Log: log,
		Connect: options.Connect, Resolve: options.Resolve, Running: options.Background, ReadOnly: options.ReadOnly,
	})
	if err != nil {
		stop()
		return nil, errors.Join(err, indexes.Close(), store.Close())
	}
	scheduler := backup.NewScheduler(store, name)
	scheduler.Log = log
	if d.Backupper = scheduler; options.Background {
		d.background.Go(func() { scheduler.Serve(ctx) })
	}
	if !options.ReadOnly {
		d.background.Go(func() { d.expireHourly(ctx) })
	}
	return d, nil
}

func (d *database) Name() string { return d.name }

func (d *database) shut() error {
	d.stopBackground()
	d.background.Wait()
	return errors.Join(d.Replicator.Close(), d.indexes.Close(), d.DB.Close())
}

func (d *database) expireHourly(ctx context.Context) {
	hourly := time.NewTicker(time.Hour)
	defer hourly.Stop()
	for {
		// A failure keeps history longer than asked, and the next write reports its cause.
		_ = d.Expire(ctx)
		select {
		case <-hourly.C:
		case <-ctx.Done():
			return
		}
	}
}

func (d *database) Batch(ctx context.Context, batch api.Batch) (api.BatchResult, error) {
	return d.Host.Batch(ctx, batch)
}

func (d *database) Stats(ctx context.Context) (api.Stats, error) {
	stats, err := d.DB.Stats(ctx)
	if err != nil {
		return stats, err
	}
	indexes, err := d.Indexes(ctx)
	stats.Indexes, stats.IndexingPaused = append(stats.Indexes, indexes...), d.indexes.AllPaused()
	stats.Indexed = d.indexes.Indexed()
	return stats, err
}

func (d *database) target() backup.Target {
	return backup.Target{DB: d.DB, Index: d.indexes.Import, Transformer: d.importTransformer}
}
