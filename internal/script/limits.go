package script

import (
	"fmt"
	"time"

	"github.com/dlclark/regexp2/v2"
)

// The limits on one call.
const (
	maxTime         = 2 * time.Second
	maxHeapGrowth   = 192 << 20
	maxCallDepth    = 512
	maxStringLength = 16 << 20
	maxArrayLength  = 2 << 20
	// maxTreeDepth counts syntax nodes, of which one level of nesting in the text takes several.
	maxTreeDepth = 1000
)

// goja cannot interrupt a backtracking match, and takes one that timed out for no match. Letting
// it run a little past maxTime makes sure that the call then fails.
func init() { regexp2.DefaultMatchTimeout = maxTime + maxTime/8 }

func errorf(format string, args ...any) *Error {
	return &Error{Offset: -1, Message: fmt.Sprintf(format, args...)}
}

func (s *sandbox) limitString(length float64) {
	if length > maxStringLength {
		s.abort(errorf("the script made a string longer than the limit of %d characters", maxStringLength))
	}
}

func (s *sandbox) limitArray(length float64) {
	if length > maxArrayLength {
		s.abort(errorf("the script used an array longer than the limit of %d elements", maxArrayLength))
	}
}
