package patch

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/engine"
)

// record is what the database keeps of a migration. Whether that is finished or undone is its operation's to say.
type record struct {
	Name      string
	SHA256    string
	Time      time.Time
	Operation api.OperationID
}

// migration is a file and what the database knows of it.
type migration struct {
	record
	request api.PatchRequest
	// stored is its record as it was found, or nil.
	stored []byte
	// applied and unfinished are both false for one that is new or was undone.
	applied, unfinished bool
}

// migrationWait is how long a migration waits for the index that it names.
const migrationWait = 24 * time.Hour

func (h Host) Migrate(ctx context.Context, req api.MigrateRequest) (report []api.Migration, err error) {
	migrations, err := h.survey(ctx, req.Files)
	if err != nil {
		return nil, err
	}
	for _, m := range migrations {
		done := api.Migration{Name: m.Name, State: api.MigrationAppliedBefore, Time: m.Time, Result: api.PatchResult{Operation: m.Operation}}
		if !m.applied {
			done, err = h.apply(ctx, m, req)
		}
		if report = append(report, done); err != nil {
			return report, fmt.Errorf("%s: %w", m.Name, err)
		}
	}
	return report, nil
}

// survey checks every file before any is applied.
func (h Host) survey(ctx context.Context, files []api.MigrationFile) ([]migration, error) {
	stored, err := h.DB.Definitions(ctx, engine.MigrationDefinitions)
	if err != nil {
		return nil, err
	}
	files = slices.SortedFunc(slices.Values(files), func(a, b api.MigrationFile) int { return cmp.Compare(a.Name, b.Name) })
	migrations, seen := make([]migration, len(files)), map[string]bool{}
	for i, file := range files {
		if seen[strings.ToLower(file.Name)] {
			return nil, api.Errorf(api.ErrInvalid, "%s: another file has this name, apart from case", file.Name)
		}
		seen[strings.ToLower(file.Name)] = true
		known := slices.IndexFunc(stored, func(d engine.Definition) bool { return strings.EqualFold(d.Name, file.Name) })
		m := &migrations[i]
		if m.record = (record{Name: file.Name, SHA256: fingerprint(file.Text)}); known >= 0 {
			m.stored = stored[known].JSON
			err = h.recall(ctx, m)
		} else {
			err = h.checkNotRenamed(ctx, *m, files, stored)
		}
		if err == nil && !m.applied {
			m.request, err = parseFile(file.Text)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file.Name, err)
		}
	}
	return migrations, nil
}

// fingerprint passes over what editors and checkouts change by themselves.
func fingerprint(text string) string {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n")))))
}

func (h Host) readRecord(ctx context.Context, stored []byte) (known record, op api.Operation, err error) {
	if err := json.Unmarshal(stored, &known); err != nil {
		return known, op, api.Errorf(api.ErrDamaged, "the record of a migration cannot be read: %w", err)
	}
	if op, err = h.DB.Operation(ctx, known.Operation); errors.Is(err, api.ErrNotFound) {
		err = nil
	}
	return known, op, err
}

// checkNotRenamed refuses a new file with the text of one that was applied and is gone from the folder.
func (h Host) checkNotRenamed(ctx context.Context, m migration, files []api.MigrationFile, stored []engine.Definition) error {
	for _, definition := range stored {
		if slices.ContainsFunc(files, func(file api.MigrationFile) bool { return strings.EqualFold(file.Name, definition.Name) }) {
			continue
		}
		if known, op, err := h.readRecord(ctx, definition.JSON); err != nil {
			return err
		} else if known.SHA256 == m.SHA256 && op.UndoneBy == 0 {
			return api.Errorf(api.ErrInvalid, "it was applied under the name %s; give it that name again, or change its text to apply it once more", known.Name)
		}
	}
	return nil
}

func (h Host) recall(ctx context.Context, m *migration) error {
	known, op, err := h.readRecord(ctx, m.stored)
	if err != nil || op.UndoneBy != 0 {
		return err
	}
	halfUndone, err := h.DB.UndoBegun(ctx, known.Operation)
	switch {
	case err != nil:
		return err
	case halfUndone:
		return api.Errorf(api.ErrInvalid, "it has been undone in part; finish that with undo %d", op.ID)
	case known.SHA256 != m.SHA256 && op.Unfinished:
		return api.Errorf(api.ErrInvalid, "it has changed since it was applied in part; undo operation %d first", op.ID)
	case known.SHA256 != m.SHA256:
		return api.Errorf(api.ErrInvalid, "it has changed since it was applied on %s; put the change in a new file", known.Time.Format(time.DateOnly))
	}
	m.record, m.applied, m.unfinished = known, !op.Unfinished, op.Unfinished
	return nil
}

func (h Host) apply(ctx context.Context, m migration, req api.MigrateRequest) (done api.Migration, err error) {
	done = api.Migration{Name: m.Name, State: api.MigrationApplied, Time: m.Time}
	m.request.Description, m.request.Progress, m.request.DryRun = "Migrate "+m.Name, req.Progress, req.DryRun
	m.request.Query.Wait = migrationWait
	switch {
	case req.DryRun && m.unfinished:
		done.State, done.Result.Operation = api.MigrationPending, m.Operation
	case req.DryRun:
		done.State = api.MigrationPending
		done.Result, err = h.Patch(ctx, m.request)
	case m.unfinished:
		done.Result, err = h.ResumePatch(ctx, api.ResumeRequest{Operation: m.Operation, Progress: req.Progress})
	default:
		done.Time = time.Now().UTC()
		done.Result, err = h.begin(ctx, m.request, api.OperationMigration, func(tx *engine.Tx) error {
			return m.claim(ctx, tx, done.Time)
		})
	}
	if err != nil {
		done.State = api.MigrationFailed
	}
	return done, err
}

// claim records the migration, unless another run has since the survey.
func (m migration) claim(ctx context.Context, tx *engine.Tx, at time.Time) error {
	err := tx.Snapshot().EachDefinition(ctx, engine.MigrationDefinitions, func(now engine.Definition) error {
		if strings.EqualFold(now.Name, m.Name) && !bytes.Equal(now.JSON, m.stored) {
			return api.Errorf(api.ErrConcurrency, "another run has begun to apply it")
		}
		return nil
	})
	if err != nil {
		return err
	}
	encoded, err := json.Marshal(record{Name: m.Name, SHA256: m.SHA256, Time: at, Operation: tx.Operation()})
	if err != nil {
		return err
	}
	return tx.PutDefinition(engine.MigrationDefinitions, m.Name, encoded)
}
