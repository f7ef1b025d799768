package client

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"sync"

	"github.com/google/uuid"

	"corvid/api"
)

// IDGenerator gives a new entity its whole id. One that ends in "|" or "/" is completed by the
// database when it is saved, as for an [api.Put]. A generator may call another with the same request.
type IDGenerator func(ctx context.Context, request IDRequest) (string, error)

// IDRequest is an entity that needs an id.
type IDRequest struct {
	Entity     any
	Collection string
	// Prefix ends in the separator.
	Prefix string

	store   *Store
	mapping *mapping
	// bulk says that many more will follow.
	bulk bool
}

// plain says that the id field can hold nothing but the number.
func (r IDRequest) plain() bool {
	if r.mapping.idField == nil {
		return false
	}
	_, whole, _ := r.mapping.converterFor(r.mapping.idField.Type) // checked with the mapping
	return !whole
}

// GUID gives "users/" and a random UUID.
func GUID(_ context.Context, request IDRequest) (string, error) {
	return request.Prefix + uuid.NewString(), nil
}

// Identity has the database count: "users/1", "users/2". The id is given with the save, so there are
// no gaps. With another separator or an id field that is no string, it is asked for at once.
func Identity(ctx context.Context, request IDRequest) (string, error) {
	if request.store.conventions.Separator == "/" && !request.plain() {
		return request.mapping.prefix + "|", nil
	}
	number, err := request.store.db.NextIdentity(ctx, request.mapping.prefix)
	return request.Prefix + strconv.FormatInt(number, 10), err
}

// HiLo counts within ranges of 32 that the store reserves: "users/1", and "users/33-B" from a node other than A.
func HiLo(ctx context.Context, request IDRequest) (string, error) {
	numbers := request.store.ranges.of(request.mapping.prefix)
	numbers.Lock()
	defer numbers.Unlock()
	if numbers.last == numbers.High {
		next := api.HiLoRequest{Tag: request.mapping.prefix, LastHigh: numbers.High}
		if request.bulk && numbers.High > 0 {
			next.LastSize, next.LastRangeAt = numbers.High-numbers.Low+1, numbers.At
		}
		reserved, err := request.store.db.NextHiLo(ctx, next)
		if err != nil {
			return "", err
		}
		numbers.HiLoRange, numbers.last = reserved, reserved.Low-1
	}
	numbers.last++
	id := request.Prefix + strconv.FormatInt(numbers.last, 10)
	if numbers.NodeTag != "A" && numbers.NodeTag != "" && !request.plain() {
		id += "-" + numbers.NodeTag
	}
	return id, nil
}

type hiLoRange struct {
	sync.Mutex
	api.HiLoRange
	last int64
}

// hiLoRanges has the current range of each prefix.
type hiLoRanges struct {
	mu    sync.Mutex
	byTag map[string]*hiLoRange
}

func (r *hiLoRanges) of(tag string) *hiLoRange {
	r.mu.Lock()
	defer r.mu.Unlock()
	if tag = strings.ToLower(tag); r.byTag[tag] == nil {
		r.byTag[tag] = &hiLoRange{}
	}
	return r.byTag[tag]
}

// giveBack keeps restarts from leaving gaps.
func (r *hiLoRanges) giveBack(ctx context.Context, db api.IDGenerator) (err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for tag, numbers := range r.byTag {
		numbers.Lock()
		if numbers.last < numbers.High {
			err = errors.Join(err, db.ReturnHiLo(ctx, tag, numbers.last, numbers.High))
			numbers.High = numbers.last
		}
		numbers.Unlock()
	}
	return err
}

// assignID sets an entity's id, unless it has one or the database is to complete it.
func (s *Store) assignID(ctx context.Context, m *mapping, value any, bulk bool) (id string, generated bool, err error) {
	if m.collection == "" {
		return "", false, api.Errorf(api.ErrInvalid, "%s has no name to make a collection of", m.of)
	} else if id, err = m.idOf(value); id != "" || err != nil {
		return id, false, err
	}
	generate := s.conventions.NewID
	if generate == nil {
		if generate = HiLo; m.idField != nil && isUUID(m.idField.Type) {
			generate = GUID
		}
	}
	request := IDRequest{Entity: value, Collection: m.collection, Prefix: m.prefix + s.conventions.Separator, store: s, mapping: m, bulk: bulk}
	switch id, err = generate(ctx, request); {
	case err != nil:
		return "", false, err
	case strings.TrimSpace(id) == "":
		return "", false, api.Errorf(api.ErrInvalid, "the generator gave no id for a %s", m.of)
	case !incomplete(id):
		err = m.setID(value, id)
	case request.plain():
		err = api.Errorf(api.ErrInvalid, "field %s of %s cannot hold an id that the database makes of %q", m.idField.Name, m.of, id)
	}
	return id, true, err
}

// incomplete says that the database makes an id of this one.
func incomplete(id string) bool { return strings.HasSuffix(id, "|") || strings.HasSuffix(id, "/") }
