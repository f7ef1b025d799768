package server

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"corvid/api"
	"corvid/internal/recentlog"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// errNoAccessFile has the status of a dead node, so that clients try another and do not blame their key.
var errNoAccessFile = wire.Faultf(http.StatusServiceUnavailable, wire.General, "the server cannot read its list of keys and certificates; its log has the details")

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.running.Add(1)
	defer s.running.Done()
	began := time.Now()
	header := w.Header()
	header.Set("Raven-Server-Version", wire.ProductVersion)
	// An attachment may be a web page, which must not run as if it were the node's own.
	header.Set("Content-Security-Policy", "sandbox")
	header.Set("X-Content-Type-Options", "nosniff")

	out, who := newReply(w), s.identify(r)
	err := s.refuseWebPages(r)
	if err == nil && who.unknown != nil && !errors.Is(who.unknown, api.ErrDenied) {
		err, out.failure = errNoAccessFile, who.unknown
	} else if err == nil {
		err = s.dispatch(out, r, r, who)
	}
	whole := out.finish(r, err)
	s.log(r, who, out, cmp.Or(out.failure, err), time.Since(began))
	if !whole {
		panic(http.ErrAbortHandler)
	}
}

// dispatch answers r, which is the request that came over the connection, or one inside it.
func (s *Server) dispatch(out *reply, r, outermost *http.Request, who caller) (err error) {
	found, database, err := s.table.find(r)
	if err != nil {
		// A stranger does not learn which routes there are.
		if denied := who.admit(route.Known, ""); denied != nil {
			return denied
		}
		return err
	}
	if err := who.admit(found.Need, database); err != nil {
		return err
	}
	ctx, cancel := s.whileAdmitted(outermost, found.Need, database)
	defer cancel()
	call := &route.Call{ResponseWriter: out, Request: r.WithContext(ctx), Node: s.node, Caller: who.Grant, Backend: s.backendFor(who), Cancel: cancel}
	out.quiet = found.Quiet
	call.Failed = func(err error) { out.failure = err }
	call.Dispatch = func(w http.ResponseWriter, inner *http.Request) {
		answer, err := newReply(w), api.Errorf(api.ErrInvalid, "a request inside another cannot hold more")
		if r == outermost {
			err = s.dispatch(answer, inner, outermost, who)
		}
		if !answer.finish(inner, err) {
			out.broken = true
		}
	}
	if database != "" {
		defer s.users.enter(out, database)()
		if call.DB, err = call.Backend.Database(ctx, database); errors.Is(err, api.ErrNotFound) {
			out.Header().Set(wire.DatabaseMissingHeader, database)
			return wire.Faultf(http.StatusServiceUnavailable, wire.DatabaseDoesNotExist, "%v", err)
		} else if err != nil {
			return err
		}
	}
	if call.Request.Body, err = openBody(call.Request, out.control, found.Streamed); err != nil {
		return err
	}
	defer call.Request.Body.Close()
	defer func() {
		if cause := recover(); cause != nil {
			s.options.Log.Error("panic", "path", r.URL.Path, "cause", fmt.Sprint(cause), "stack", string(debug.Stack()))
			err = errors.New("the server failed; its log has the details")
		}
	}()
	return found.Handle(call)
}

// log leaves out parameters, headers and bodies, where ids, keys and passphrases travel.
func (s *Server) log(r *http.Request, who caller, out *reply, err error, took time.Duration) {
	level := slog.LevelInfo
	if out.quiet {
		level = slog.LevelDebug
	}
	attributes := []slog.Attr{
		slog.String("method", r.Method), slog.String("path", r.URL.Path), slog.Int("status", out.status), slog.Int64("bytes", out.written),
		slog.Duration("took", took.Round(time.Microsecond)), slog.String("caller", who.Name), slog.String("from", r.RemoteAddr),
	}
	if err != nil && r.Context().Err() == nil {
		fault := wire.FaultOf(err)
		attributes = append(attributes, slog.String("error", fault.Message))
		level = levelOf(fault)
	}
	s.options.Log.LogAttrs(r.Context(), level, recentlog.Request, attributes...)
}

// levelOf keeps warnings for what an operator may have to act on. A typo or a lost race is the caller's affair.
func levelOf(fault *wire.Fault) slog.Level {
	switch fault.Type {
	case wire.General:
		return slog.LevelError
	case wire.Authorization, wire.InvalidAuth, wire.NotSupported, wire.RouteNotFound, wire.Timeout:
		return slog.LevelWarn
	default:
		return slog.LevelInfo
	}
}
