package node

import (
	"encoding/json"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"corvid/api"
	"corvid/internal/durable"
)

// verifiedLog remembers which backups were read back. It is kept with the data, so that verifying
// changes nothing in a folder of backups. Losing it only makes backups look unverified, so its own
// errors are passed over.
type verifiedLog struct {
	// path is empty in memory.
	path     string
	readOnly bool

	mu sync.Mutex
	verifiedFile
}

type verifiedFile struct {
	Format int
	// Times are by file name and checksum.
	Times map[string]time.Time
}

const (
	verifiedFormat = 1
	maxVerified    = 5000
)

func verifiedKey(b api.Backup) string { return b.File + " " + b.Checksum }

func (l *verifiedLog) load() {
	if l.Times != nil {
		return
	}
	if content, err := os.ReadFile(l.path); err == nil && json.Unmarshal(content, &l.verifiedFile) == nil && l.Format > verifiedFormat {
		l.Times, l.readOnly = nil, true
	}
	if l.Format = verifiedFormat; l.Times == nil {
		l.Times = map[string]time.Time{}
	}
}

func (l *verifiedLog) fill(list []api.Backup) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.load()
	for i, b := range list {
		if b.Problem == "" {
			list[i].Verified = l.Times[verifiedKey(b)]
		}
	}
}

// note records the outcome of a verification, also in the list.
func (l *verifiedLog) note(list []api.Backup) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.load()
	for i, b := range list {
		if delete(l.Times, verifiedKey(b)); b.Problem == "" {
			list[i].Verified = time.Now().UTC()
			l.Times[verifiedKey(b)] = list[i].Verified
		}
	}
	oldest := slices.SortedFunc(maps.Keys(l.Times), func(a, b string) int { return l.Times[a].Compare(l.Times[b]) })
	for _, key := range oldest[:max(len(oldest)-maxVerified, 0)] {
		delete(l.Times, key)
	}
	if content, err := json.Marshal(l.verifiedFile); err == nil && l.path != "" && !l.readOnly && len(list) > 0 {
		_ = durable.WriteFile(l.path, content)
	}
}
