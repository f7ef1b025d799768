package node

import (
	"corvid/api"
	"corvid/engine"
)

// memory is the home of databases that last only while they are open.
type memory struct{}

func (memory) list() ([]string, error) { return nil, nil }
func (memory) indexDir(string) string  { return "" }
func (memory) remove(string) error     { return nil }
func (memory) close() error            { return nil }

func (memory) open(name string) (*engine.DB, error) {
	return nil, api.Errorf(api.ErrClosed, "database %q was in memory, and is gone", name)
}

func (memory) draft() (*draft, error) {
	store, err := engine.OpenMemory(engine.Options{})
	if err != nil {
		return nil, err
	}
	return &draft{store: store, discard: store.Close, publish: func(string) (*engine.DB, error) { return store, nil }}, nil
}
