package engine

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"corvid/api"
	"corvid/internal/boltfile"
	"corvid/internal/jsondoc"
)

// resolveID generates the id that a blank one, "users/" or "users|" asks for.
func (tx *Tx) resolveID(id string) (string, error) {
	switch {
	case strings.TrimSpace(id) == "":
		return uuid.NewString(), nil
	case strings.HasSuffix(id, "/"):
		id = tx.nextEtagID(id)
	case strings.HasSuffix(id, "|"):
		id = tx.nextIdentityID(strings.TrimSuffix(id, "|"))
	default:
		return id, nil
	}
	return id, checkName("the generated id", id)
}

// nextEtagID passes over ids that are taken, as by an import from another database.
func (tx *Tx) nextEtagID(prefix string) string {
	for self := tx.catalog.self(); ; tx.changeHeader().self().Etag++ {
		if id := fmt.Sprintf("%s%019d-%s", prefix, self.Etag+1, self.Tag); tx.entry(id).empty() {
			return id
		}
	}
}

func (tx *Tx) nextIdentityID(prefix string) string {
	for number := tx.identity(prefix) + 1; ; number++ {
		id := prefix + "/" + strconv.FormatUint(number, 10)
		// Each node counts for itself, so only one may use the bare numbers.
		if tag := tx.catalog.self().Tag; tx.catalog.Shared && tag != DefaultNodeTag {
			id += "-" + tag
		}
		if tx.entry(id).empty() {
			tx.put(identitiesBucket, identityKey(prefix), boltfile.AppendUint(nil, number))
			return id
		}
	}
}

func identityKey(prefix string) []byte { return []byte(fold(prefix) + "|") }

func (tx *Tx) identity(prefix string) uint64 {
	if d := boltfile.Decode(tx.bucket(identitiesBucket).Get(identityKey(prefix))); d.More() {
		return d.Uint()
	}
	return 0
}

// SeedIdentity makes the ids that "prefix|" generates start after value. It never lowers the count.
func (tx *Tx) SeedIdentity(prefix string, value int64) error {
	prefix = strings.TrimRight(prefix, "|/")
	if err := checkName("the identity", prefix); err != nil {
		return err
	}
	if value > 0 && uint64(value) > tx.identity(prefix) {
		tx.put(identitiesBucket, identityKey(prefix), boltfile.AppendUint(nil, value))
	}
	return nil
}

const (
	hiLoPrefix   = "Raven/Hilo/"
	minHiLoRange = 32
	maxHiLoRange = 1 << 20
)

func (db *DB) NextHiLo(ctx context.Context, req api.HiLoRequest) (api.HiLoRange, error) {
	if req.Tag == "" {
		return api.HiLoRange{}, api.Errorf(api.ErrInvalid, "a HiLo range needs a tag")
	}
	if err := checkName("the HiLo id", hiLoPrefix+req.Tag); err != nil {
		return api.HiLoRange{}, err
	}
	var reserved api.HiLoRange
	err := db.update(ctx, func(tx *Tx) error {
		now := tx.now.time()
		last, size := max(tx.hiLoMax(req.Tag), req.LastHigh, 0), hiLoSize(req, now)
		if last > math.MaxInt64-size {
			return api.Errorf(api.ErrInvalid, "the HiLo numbers of %q are used up", req.Tag)
		}
		reserved = api.HiLoRange{Low: last + 1, High: last + size, NodeTag: tx.catalog.self().Tag, At: now}
		tx.setHiLoMax(req.Tag, reserved.High)
		return nil
	})
	return reserved, err
}

// hiLoSize doubles the range of a caller that is back soon, and halves that of a slow one.
func hiLoSize(req api.HiLoRequest, now time.Time) int64 {
	size := min(req.LastSize, maxHiLoRange)
	switch since := now.Sub(req.LastRangeAt); {
	case since < 30*time.Second:
		size *= 2
	case since > time.Minute:
		size /= 2
	}
	return min(max(size, minHiLoRange), maxHiLoRange)
}

func (db *DB) ReturnHiLo(ctx context.Context, tag string, last, high int64) error {
	return db.update(ctx, func(tx *Tx) error {
		if last >= 0 && last < high && tx.hiLoMax(tag) == high {
			tx.setHiLoMax(tag, last)
		}
		return nil
	})
}

func (tx *Tx) hiLoMax(tag string) int64 {
	if state := current(tx, tx.entry(hiLoPrefix+tag)); state.live() {
		return hiLoMaxOf(state.body)
	}
	return 0
}

func hiLoMaxOf(body []byte) int64 {
	highest, _ := strconv.ParseInt(string(jsondoc.Get(body, "Max")), 10, 64) // anything else counts as none
	return highest
}

// setHiLoMax keeps all else of a document that an application has stored there itself.
func (tx *Tx) setHiLoMax(tag string, highest int64) {
	state := current(tx, tx.entry(hiLoPrefix+tag))
	if !state.live() {
		state = &record{id: hiLoPrefix + tag, collection: tx.collectionNamed(api.HiLoCollection)}
	}
	var body jsondoc.ObjectBuilder
	body.Add("Max", strconv.AppendInt(nil, highest, 10))
	for member := range jsondoc.Members(state.body) {
		if !member.Is("Max") {
			body.AddMember(member)
		}
	}
	state.body = body.Bytes()
	tx.rewrite(*state)
}
