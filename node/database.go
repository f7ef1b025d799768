package node

import (
	"context"
	"io"
	"sync"
	"time"

	"corvid/api"
	"corvid/backup"
	"corvid/engine"
)

// database adds to an engine what needs the packages beside it: queries and imports.
type database struct {
	*engine.DB
	name string

	stopBackground context.CancelFunc
	background     sync.WaitGroup
}

var _ api.Database = (*database)(nil)

func newDatabase(name string, store *engine.DB, readOnly bool) *database {
	ctx, stop := context.WithCancel(context.Background())
	d := &database{DB: store, name: name, stopBackground: stop}
	if !readOnly {
		d.background.Go(func() { d.expireHourly(ctx) })
	}
	return d
}

func (d *database) Name() string { return d.name }

func (d *database) close() error {
	d.stopBackground()
	d.background.Wait()
	return d.Close()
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

func (d *database) Import(ctx context.Context, r io.Reader, req api.ImportRequest) (api.ImportReport, error) {
	return backup.Import(ctx, d.DB, r, req)
}
