package rpc_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"corvid/api"
	"corvid/internal/rpc"
)

func TestAFaultKeepsAKindWithinAKind(t *testing.T) {
	for _, kind := range []error{api.ErrOutcomeUnknown, api.ErrPassphrase, context.DeadlineExceeded} {
		if fault := rpc.FaultOf(fmt.Errorf("the peer: %w", kind)); !errors.Is(fault, kind) {
			t.Errorf("%v has the kinds %q", kind, fault.Kinds)
		}
	}
}
