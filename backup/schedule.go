package backup

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/recentlog"
)

// Scheduler keeps a database's schedules, and is its [api.Backupper].
type Scheduler struct {
	// Log hears how each backup went. Set it before the first.
	Log *slog.Logger

	db   *engine.DB
	name string
	// changed wakes [Scheduler.Serve].
	changed chan struct{}

	// mu makes a change to a stored schedule whole, and guards running.
	mu      sync.Mutex
	running string
}

var _ api.Backupper = (*Scheduler)(nil)

// NewScheduler runs nothing by itself: see [Scheduler.Serve].
func NewScheduler(db *engine.DB, name string) *Scheduler {
	return &Scheduler{Log: slog.New(slog.DiscardHandler), db: db, name: name, changed: make(chan struct{}, 1)}
}

// stored is a schedule as the database keeps it.
type stored struct {
	api.Schedule
	// DatabaseID differs from the database's in a restored copy, which must not write to the original's folder unasked.
	DatabaseID string
	// Since is when it was put or last ran. A run that was missed since then is made up once.
	Since               time.Time
	LastRun             time.Time
	LastFile, LastError string
	// OwesFull says that a full backup failed, which the next run then makes.
	OwesFull bool `json:",omitempty"`
}

const defaultChainLength = 7

// scheduleKey is a hash because names ignore case and are short, and folders neither.
func scheduleKey(dir string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(dir))) }

func (s *Scheduler) Backup(ctx context.Context, req api.BackupRequest) (api.Backup, error) {
	began := time.Now()
	made, err := Run(ctx, s.db, s.name, req, Policy{})
	s.logRun("backup", began, req.Dir, made, err)
	return made, err
}

func (s *Scheduler) logRun(work string, began time.Time, dir string, made api.Backup, err error) {
	recentlog.Outcome(s.Log, work, began, err, "path", filepath.Join(dir, made.File), "changes", made.Changes, "bytes", made.SizeBytes)
}

func (s *Scheduler) load(ctx context.Context) (list []stored, err error) {
	definitions, err := s.db.Definitions(ctx, engine.ScheduleDefinitions)
	list = make([]stored, len(definitions))
	for i, definition := range definitions {
		if err := json.Unmarshal(definition.JSON, &list[i]); err != nil {
			return nil, api.Errorf(api.ErrDamaged, "a backup schedule cannot be read: %w", err)
		}
	}
	slices.SortFunc(list, func(a, b stored) int { return cmp.Compare(a.Dir, b.Dir) })
	return list, err
}

// change saves what edit makes of a folder's schedule, unless it returns false.
func (s *Scheduler) change(ctx context.Context, dir string, edit func(schedule *stored, exists bool) bool) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	list, err := s.load(ctx)
	if err != nil {
		return err
	}
	var schedule stored
	at := slices.IndexFunc(list, func(other stored) bool { return other.Dir == dir })
	if at >= 0 {
		schedule = list[at]
	}
	if !edit(&schedule, at >= 0) {
		return nil
	}
	encoded, err := json.Marshal(schedule)
	if err != nil {
		return err
	}
	return s.db.PutDefinition(ctx, engine.ScheduleDefinitions, scheduleKey(dir), encoded)
}

func (s *Scheduler) databaseID(ctx context.Context) (id string, err error) {
	err = s.db.View(ctx, func(snapshot *engine.Snapshot) error {
		id = snapshot.DatabaseID()
		return nil
	})
	return id, err
}

func (s *Scheduler) Schedules(ctx context.Context) ([]api.ScheduleState, error) {
	return s.statesAt(ctx, time.Now())
}

func (s *Scheduler) statesAt(ctx context.Context, now time.Time) ([]api.ScheduleState, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	list, err := s.load(ctx)
	id, idErr := s.databaseID(ctx)
	states := make([]api.ScheduleState, len(list))
	for i, each := range list {
		states[i] = api.ScheduleState{
			Schedule: each.Schedule, Paused: each.DatabaseID != id, Running: each.Dir == s.running,
			LastRun: each.LastRun, LastFile: each.LastFile, LastError: each.LastError,
		}
		if !states[i].Paused {
			// After the clock was put back, waiting for it to catch up could take years.
			if states[i].Next = each.next(); each.Since.After(now.Add(time.Minute)) {
				states[i].Next = now
			}
		}
	}
	return states, cmp.Or(err, idErr)
}

func (s *Scheduler) PutSchedule(ctx context.Context, schedule api.Schedule) error {
	if _, err := parseCron(schedule.Cron); err != nil {
		return err
	}
	if _, err := parseCron(cmp.Or(schedule.FullCron, schedule.Cron)); err != nil {
		return err
	}
	if schedule.Dir == "" || schedule.FullEvery < 0 || schedule.Keep < 0 {
		return api.Errorf(api.ErrInvalid, "a schedule needs a folder, and its numbers cannot be negative")
	}
	// The process that runs it may be started anywhere.
	for _, path := range []*string{&schedule.Dir, &schedule.PassphraseFile} {
		if absolute, err := filepath.Abs(*path); *path != "" && err == nil {
			*path = absolute
		}
	}
	id, err := s.databaseID(ctx)
	if _, passphraseErr := ReadPassphrase(schedule.PassphraseFile); err != nil || passphraseErr != nil {
		return cmp.Or(err, passphraseErr)
	}
	if links, err := survey(schedule.Dir); errors.Is(err, api.ErrInvalid) {
		return err
	} else if err == nil {
		if err := checkOwner(links, schedule.Dir, id); err != nil {
			return err
		}
	}
	defer s.wake()
	return s.change(ctx, schedule.Dir, func(known *stored, _ bool) bool {
		known.Schedule, known.DatabaseID, known.Since = schedule, id, time.Now()
		return true
	})
}

func (s *Scheduler) DeleteSchedule(ctx context.Context, dir string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	absolute, err := filepath.Abs(dir)
	if err == nil {
		err = s.db.DeleteDefinition(ctx, engine.ScheduleDefinitions, scheduleKey(absolute))
	}
	if errors.Is(err, api.ErrNotFound) {
		return api.Errorf(api.ErrNotFound, "there is no schedule for %s", absolute)
	}
	return err
}
