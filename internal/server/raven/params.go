package raven

import (
	"encoding/json"
	"errors"
	"io"
	"net/url"
	"strconv"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// params reads a query string as RavenDB does: names ignore case, and unknown ones are passed over.
// The first bad value is kept in err, to be checked once all are read.
type params struct {
	values map[string][]string
	err    error
}

func paramsOf(c *route.Call) *params {
	p := &params{values: map[string][]string{}}
	for pair := range strings.SplitSeq(c.Request.URL.RawQuery, "&") {
		name, value, _ := strings.Cut(pair, "=")
		// Clients leave some values unescaped, and url.ParseQuery would drop those.
		if unescaped, err := url.QueryUnescape(value); err == nil {
			value = unescaped
		}
		name = strings.ToLower(name)
		p.values[name] = append(p.values[name], value)
	}
	return p
}

func (p *params) all(name string) []string { return p.values[strings.ToLower(name)] }
func (p *params) has(name string) bool     { return len(p.all(name)) > 0 }

func (p *params) text(name string) string {
	if values := p.all(name); len(values) > 0 {
		return values[0]
	}
	return ""
}

func (p *params) required(name string) string {
	if p.text(name) == "" {
		p.fail("the parameter %s is missing", name)
	}
	return p.text(name)
}

// given is the value, unless it is one of the ways in which clients send none.
func (p *params) given(name string) (string, bool) {
	text := p.text(name)
	return text, text != "" && text != "null" && text != "undefined"
}

// number is a whole number that is not negative.
func (p *params) number(name string, otherwise int) int {
	text, given := p.given(name)
	if !given {
		return otherwise
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		p.fail("the parameter %s must be a whole number from zero up, not %q", name, text)
		return otherwise
	}
	return n
}

func (p *params) flag(name string) bool {
	text, given := p.given(name)
	if given && !strings.EqualFold(text, "true") && !strings.EqualFold(text, "false") {
		p.fail("the parameter %s must be true or false, not %q", name, text)
	}
	return strings.EqualFold(text, "true")
}

func (p *params) fail(format string, args ...any) {
	if p.err == nil {
		p.err = api.Errorf(api.ErrInvalid, format, args...)
	}
}

// duration is zero if none is given.
func (p *params) duration(name string) time.Duration {
	text, given := p.given(name)
	span, err := wire.ParseTimeSpan(text)
	if given && err != nil {
		p.fail("the parameter %s: %v", name, err)
	}
	return span
}

// moment is a date and time, which is in UTC unless it says otherwise.
func (p *params) moment(name string) time.Time {
	text, given := p.given(name)
	t, isTime := parseMoment(text)
	if given && !isTime {
		p.fail("the parameter %s must be a time such as 2024-01-31T09:08:27Z, not %q", name, text)
	}
	return t
}

func parseMoment(text string) (time.Time, bool) {
	for _, layout := range []string{time.RFC3339Nano, "2006-01-02T15:04:05.999999999", time.DateOnly} {
		if t, err := time.Parse(layout, text); err == nil {
			return t, true
		}
	}
	return time.Time{}, false
}

// decodeTyped is [route.Decode] for a body that may be JSON as people type it.
func decodeTyped[Body any](r io.Reader) (body Body, err error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return body, err
	}
	err = json.Unmarshal(text, &body)
	if _, notStrict := errors.AsType[*json.SyntaxError](err); notStrict {
		var strict []byte
		if strict, err = draft.Normalize(text); err != nil {
			return body, err
		}
		err = json.Unmarshal(strict, &body)
	}
	if err != nil {
		return body, api.Errorf(api.ErrInvalid, "the request's body cannot be read: %w", err)
	}
	return body, nil
}
