package backups

import (
	"slices"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui"
)

// Times are absolute, since an idle screen is not drawn again.
func moment(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format(time.DateTime)
}

func shortMoment(t time.Time) string { return t.Local().Format("Jan 2 15:04") }

// cells are the styled parts of a row of backups.
type cells struct{ link, time, kind, size, content, lock, state string }

// columnsWidth is what is left of a width when a list has marks of encryption to show.
func columnsWidth(list []api.Backup, width int) int {
	if slices.ContainsFunc(list, encrypted) {
		return width - len(encryptedMark)
	}
	return width
}

const encryptedMark = "encrypted"

// join leaves out the content, and then the kind and size, where there is no room.
func (c cells) join(width int) string {
	const contentFrom, kindFrom = 70, 59
	row := " " + termtext.Pad(c.link, 2) + termtext.Pad(c.time, len(time.DateTime)+2)
	if width >= kindFrom {
		row += termtext.Pad(c.kind, len(api.IncrementalBackup)) + termtext.PadLeft(c.size, 9) + "  "
	}
	if width >= contentFrom {
		row += termtext.PadLeft(c.content, 9) + "  "
	}
	return row + termtext.Pad(c.state, 13) + c.lock
}

func drawHeadings(styles *themes.Styles, list []api.Backup, width int) string {
	return styles.Muted.Bold().Render(cells{time: "time", kind: "kind", size: "size", content: "changes", state: "state"}.join(columnsWidth(list, width)))
}

func drawBackup(styles *themes.Styles, list []api.Backup, i, width int) string {
	b := list[i]
	c := cells{link: styles.Accent.Render(link(list, i)), state: styles.Muted.Render("○ unverified")}
	if b.Problem != "" {
		c.state = styles.Error.Render("✕ unusable")
	} else if !b.Verified.IsZero() {
		c.state = styles.Success.Render("✓ verified")
	}
	if b.Time.IsZero() {
		return ui.Spread("   "+styles.Text.Render(termtext.SafeTruncate(b.File, width)), "  "+c.state+" ", width)
	}
	c.time, c.kind = styles.Text.Render(moment(b.Time)), styles.Muted.Render(termtext.Safe(string(b.Kind)))
	c.size, c.content = styles.Number.Render(termtext.Bytes(b.SizeBytes)), styles.Text.Render(termtext.Count(b.Changes))
	if b.Kind == api.FullBackup {
		c.kind = styles.Title.Render(string(b.Kind))
	}
	if b.Encrypted {
		c.lock = styles.Key.Render(encryptedMark)
	}
	return c.join(columnsWidth(list, width))
}

// link brackets the rows of one chain.
func link(list []api.Backup, i int) string {
	same := func(j int) bool { return j >= 0 && j < len(list) && list[j].Chain == list[i].Chain }
	switch above, below := same(i-1), same(i+1); {
	case above && below:
		return "├"
	case above:
		return "└"
	case below:
		return "┌"
	default:
		return "─"
	}
}

func summarize(styles *themes.Styles, list []api.Backup) string {
	var size int64
	chains := 0
	for _, b := range list {
		if size += b.SizeBytes; b.Kind == api.FullBackup {
			chains++
		}
	}
	summary := styles.Muted.Render(termtext.Plural(chains, "chain") + " · " + termtext.Bytes(size))
	if unusable := len(slices.DeleteFunc(slices.Clone(list), func(b api.Backup) bool { return !damaged(b) })); unusable > 0 {
		summary += styles.Muted.Render(" · ") + styles.Error.Render(termtext.Count(unusable)+" unusable")
	}
	return summary
}

func describeContent(b api.Backup) string {
	if b.Kind == api.FullBackup {
		return termtext.Plural(b.Documents, "document")
	}
	return termtext.Plural(b.Changes, "change")
}

func drawSchedule(styles *themes.Styles, paths paths, list []api.ScheduleState, i, width int) string {
	const lastWidth, nextWidth, cronFrom = 16, 18, 60
	s, cronWidth := list[i], 0
	last := styles.Muted.Render("○ no run yet")
	if s.LastError != "" {
		last = styles.Error.Render("✕ failed")
	} else if !s.LastRun.IsZero() {
		last = styles.Success.Render("✓ " + shortMoment(s.LastRun))
	}
	right := "  " + termtext.Pad(last, lastWidth)
	if width >= cronFrom {
		for _, other := range list {
			cronWidth = max(cronWidth, termtext.Width(termtext.SafeTruncate(other.Cron, width/5)))
		}
		cron := termtext.Pad(styles.Text.Render(termtext.SafeTruncate(s.Cron, cronWidth)), cronWidth)
		right = "  " + cron + right + termtext.Pad(drawNext(styles, s), nextWidth)
	}
	return ui.Spread(" "+styles.Key.Render(ui.Tail(paths.show(s.Dir), width-termtext.Width(right)-1)), right, width)
}

func drawNext(styles *themes.Styles, s api.ScheduleState) string {
	switch {
	case s.Running:
		return styles.Accent.Render("◐ running")
	case s.Paused:
		return styles.Warning.Render("‖ paused")
	default:
		return styles.Muted.Render("next " + shortMoment(s.Next))
	}
}
