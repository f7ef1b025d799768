package native

import (
	"context"
	"errors"
	"reflect"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/rpc"
)

// Each node numbers its own etags and operations, and makes its own cursors. Those of a node other
// than the first are handed out with its place among the URLs, by which a call finds its way back
// there. Going by type covers every argument and result, also those of methods to come.

// placeUnit is beyond any real number: operation 7 of the second node is 1,000,000,000,007.
const placeUnit = 1_000_000_000_000

// cursorMark surrounds the place at the start of a cursor.
const cursorMark = "\x00"

var (
	etagType      = reflect.TypeFor[api.Etag]()
	operationType = reflect.TypeFor[api.OperationID]()
	cursorType    = reflect.TypeFor[api.Cursor]()
)

// mark adds a node's place to all within v that is that node's own.
func mark(v reflect.Value, place int) {
	switch kind := v.Kind(); {
	case place == 0 || !v.CanSet() || v.IsZero():
	case v.Type() == etagType, v.Type() == operationType:
		v.SetUint(v.Uint() + uint64(place)*placeUnit)
	case v.Type() == cursorType:
		v.SetString(cursorMark + strconv.Itoa(place) + cursorMark + v.String())
	case kind == reflect.Pointer:
		mark(v.Elem(), place)
	case kind == reflect.Struct:
		for i := range v.NumField() {
			mark(v.Field(i), place)
		}
	case kind == reflect.Slice && v.Type().Elem().Kind() != reflect.Uint8:
		for i := range v.Len() {
			mark(v.Index(i), place)
		}
	}
}

// unmark takes the place out of an argument's number or cursor, if it has either.
func unmark(v reflect.Value, nodes int) (place int, found bool) {
	switch {
	case !v.CanSet() || v.IsZero():
	case v.Type() == etagType, v.Type() == operationType:
		if v.Uint()/placeUnit >= uint64(nodes) {
			return 0, true
		}
		place = int(v.Uint() / placeUnit)
		v.SetUint(v.Uint() % placeUnit)
		return place, true
	case v.Type() == cursorType:
		if parts := strings.SplitN(v.String(), cursorMark, 3); len(parts) == 3 && parts[0] == "" {
			if place, err := strconv.Atoi(parts[1]); err == nil && place > 0 && place < nodes {
				v.SetString(parts[2])
				return place, true
			}
		}
		return 0, true
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			if place, found = unmark(v.Field(i), nodes); found {
				return place, true
			}
		}
	}
	return 0, false
}

// onFirstNode has the methods whose meaning depends on the node, also without a number: "the latest
// operation", or "all peers".
var onFirstNode = map[string]bool{
	rpc.Undo.Name: true, rpc.TryUndo.Name: true, rpc.AddPeer.Name: true, rpc.ControlPeer.Name: true, rpc.WaitForPeers.Name: true,
}

// nodeFor returns the only node that a call may go to, if it has one, and leaves in as that node knows it.
func nodeFor[In, Out any](e endpoint, method rpc.Method[In, Out], in *In) (string, error) {
	urls := e.conn.URLs()
	if e.node != "" || len(urls) == 1 {
		return e.node, nil
	}
	place, found := unmark(reflect.ValueOf(in).Elem(), len(urls))
	switch {
	case !found && !onFirstNode[method.Name]:
		return "", nil
	case method.Writes && !e.conn.TakesWrites(urls[place]):
		return "", api.Errorf(api.ErrReadOnly, "that number is one of %s, and writes go only to %s unless they may fail over", urls[place], urls[0])
	}
	return urls[place], nil
}

// List starts again when the cursor is not from the node that reads go to.
func (d database) List(ctx context.Context, req api.ListRequest) (api.Page, error) {
	own := req
	node, err := nodeFor(d.at, rpc.List, &own)
	if err != nil {
		return api.Page{}, err
	} else if node == "" || node == d.at.conn.URL() {
		page, err := call(ctx, d.at, rpc.List, req)
		if !errors.Is(err, api.ErrUnreachable) || node == "" || node == d.at.conn.URL() {
			return page, err
		}
	}
	req.From, req.Inclusive, req.Backward = "", false, false
	page, err := call(ctx, d.at, rpc.List, req)
	page.Warnings = append(page.Warnings, api.Warning{Message: "the listing starts again, on " + d.at.conn.URL()})
	return page, err
}
