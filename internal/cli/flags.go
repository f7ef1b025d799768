package cli

import (
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// expectationFlag is --if-match. Given empty, it expects that there is no document.
type expectationFlag struct{ api.Expectation }

func (f *expectationFlag) String() string { return string(f.ChangeVector) }
func (*expectationFlag) Type() string     { return "VECTOR" }

func (f *expectationFlag) Set(vector string) error {
	f.Expectation = api.IfMatch(api.ChangeVector(vector))
	return nil
}

func addIfMatch(command *cobra.Command, flag *expectationFlag) {
	command.Flags().Var(flag, "if-match", `go ahead only if the document has this change vector; "" means that it must not exist`)
}

// parametersFlag is --param, which may be repeated.
type parametersFlag map[string]json.RawMessage

func (parametersFlag) String() string { return "" }
func (parametersFlag) Type() string   { return "NAME=VALUE" }

func (f parametersFlag) Set(assignment string) (err error) {
	name, value, found := strings.Cut(assignment, "=")
	if name = strings.TrimPrefix(name, "$"); !found || name == "" {
		return errors.New("write it as NAME=VALUE")
	}
	if json.Valid([]byte(value)) {
		f[name], err = jsondoc.Normalize([]byte(value))
	} else {
		f[name] = jsondoc.AppendString(nil, value)
	}
	return err
}

func addParameters(command *cobra.Command, flag parametersFlag) {
	command.Flags().Var(flag, "param", "give $NAME a value: JSON if it is valid JSON, and otherwise text")
}

// timeoutFlag is --timeout. It is zero only if it was not given.
type timeoutFlag time.Duration

func (*timeoutFlag) String() string { return "" }
func (*timeoutFlag) Type() string   { return "DURATION" }

func (f *timeoutFlag) Set(text string) error {
	duration, err := time.ParseDuration(text)
	if err != nil || duration <= 0 {
		return errors.New("write a time above zero with its unit, such as 30s or 5m")
	}
	*f = timeoutFlag(duration)
	return nil
}

func atLeastOne(flag string, value int) error {
	if value < 1 {
		return usageError("%s must be at least 1", flag)
	}
	return nil
}

func addYes(command *cobra.Command, yes *bool) {
	command.Flags().BoolVarP(yes, "yes", "y", false, "do not ask first")
}
