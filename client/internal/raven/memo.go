package raven

import (
	"sync"
	"time"
)

// memo remembers a bounded number of values for a while. Its zero value is empty.
type memo[Value any] struct {
	mu      sync.Mutex
	entries map[string]remembered[Value]
}

type remembered[Value any] struct {
	value Value
	until time.Time
}

func (m *memo[Value]) get(key string) (Value, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	entry := m.entries[key]
	return entry.value, time.Now().Before(entry.until)
}

func (m *memo[Value]) set(key string, value Value, lifetime time.Duration) {
	const most = 1 << 14
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.entries == nil || len(m.entries) >= most {
		m.entries = map[string]remembered[Value]{}
	}
	m.entries[key] = remembered[Value]{value, time.Now().Add(lifetime)}
}
