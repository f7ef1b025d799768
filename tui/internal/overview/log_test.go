package overview

import "testing"

func TestALogRowStartsWithItsError(t *testing.T) {
	for details, want := range map[string]string{
		`method=POST status=200 error="no \"a b\" here" took=1s`: `error="no \"a b\" here" method=POST status=200 took=1s`,
		`peer=B error=EOF`: `error=EOF peer=B`,
		`error=EOF peer=B`: `error=EOF peer=B`,
		`database=main`:    `database=main`,
	} {
		if got := errorFirst(details); got != want {
			t.Errorf("%s is shown as %s", details, got)
		}
	}
}
