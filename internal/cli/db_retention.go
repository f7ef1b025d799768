package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"corvid/api"
)

const day = 24 * time.Hour

// ageFlag is a duration that also knows days, and "forever" for zero.
type ageFlag time.Duration

func (*ageFlag) Type() string { return "AGE" }

func (f *ageFlag) String() string {
	switch age := time.Duration(*f); {
	case age == 0:
		return "forever"
	case age%day == 0:
		return fmt.Sprintf("%dd", age/day)
	default:
		return age.String()
	}
}

func (f *ageFlag) Set(text string) error {
	age, err := time.ParseDuration(text)
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		var days int64
		if days, err = strconv.ParseInt(number, 10, 64); days > 0 && days <= math.MaxInt64/int64(day) {
			age = time.Duration(days) * day
		}
	}
	if text != "forever" && (err != nil || age <= 0) {
		return errors.New("write it like 30d, 12h or forever")
	}
	*f = ageFlag(age)
	return nil
}

func (a *app) dbRetentionCommand() *cobra.Command {
	var versions int
	var age ageFlag
	var yes bool
	command := &cobra.Command{Use: "retention", Short: "Show or set how much history the database keeps", Args: arguments(0, 0)}
	flags := command.Flags()
	flags.IntVar(&versions, "versions", 0, "keep `N` earlier versions of each document")
	flags.Var(&age, "age", "keep versions and operations this long: 30d, 12h or forever")
	flags.Lookup("age").DefValue = "" // without the flag the age stays as it is
	addYes(command, &yes)
	command.RunE = a.onDatabase(func(ctx context.Context, db api.Database, _ []string) error {
		old, err := db.Retention(ctx)
		if err != nil {
			return err
		}
		next := old
		if flags.Changed("versions") {
			next.Versions = versions
		}
		if flags.Changed("age") {
			next.Age = time.Duration(age)
		}
		if keepsLess(next, old) && !yes && a.interactive() {
			if err := a.confirm(ctx, "History past the new bounds is erased now, for good. Go ahead?"); err != nil {
				return err
			}
		}
		if next != old {
			if err := db.SetRetention(ctx, next); err != nil {
				return err
			}
		}
		age = ageFlag(next.Age)
		return printOne(a, retentionRow{next.Versions, age.String()})
	})
	return command
}

type retentionRow struct {
	Versions int
	Age      string
}

func keepsLess(next, old api.Retention) bool {
	return next.Versions < old.Versions || next.Age != 0 && (old.Age == 0 || next.Age < old.Age)
}
