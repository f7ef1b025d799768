package overview

import (
	"context"
	"slices"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
)

// gauge reads the database's counts, and makes rates of their differences.
type gauge struct {
	env    *ui.Env
	looked func(api.Stats)

	stats api.Stats
	// readAt is zero until the first reading.
	readAt           time.Time
	problem          error
	writes, indexing series

	looking ui.Task
	// again says that news came during a look, and ticking that a timer is running.
	again, ticking bool
}

func (g *gauge) look() {
	if g.again = g.looking.Running(); g.again {
		return
	}
	db := g.env.DB
	ui.Start(g.env, &g.looking, ui.Work[api.Stats]{
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.Stats, error) { return db.Stats(ctx) },
		Done: func(stats api.Stats) {
			g.take(stats, time.Now())
			if g.looked(stats); g.again {
				g.look()
			}
		},
		Failed: func(_ api.Stats, err error) { g.problem = err },
	})
}

func (g *gauge) take(stats api.Stats, now time.Time) {
	before, since := g.stats, g.readAt
	g.stats, g.readAt, g.problem = stats, now, nil
	if since.IsZero() || stats.DatabaseID != before.DatabaseID {
		return
	}
	g.writes.add(now, now, float64(stats.LastEtag)-float64(before.LastEtag))
	// A hidden pane looks only after writes, so indexing may have ended long before this look.
	until, indexed := since, float64(stats.Indexed-before.Indexed)
	for _, index := range stats.Indexes {
		if index.LastIndexed.After(until) {
			until = index.LastIndexed
		}
		if stats.Indexed == 0 {
			until, indexed = now, indexed+index.Rate*min(now.Sub(since).Seconds(), 1)
		}
	}
	if until.After(now) {
		until = now // a server's clock
	}
	if catchingUp(before) == 0 {
		since = until
	}
	g.indexing.add(since, until, indexed)
}

func catchingUp(stats api.Stats) (count int) {
	for _, index := range stats.Indexes {
		if index.State == api.IndexNormal && (index.Stale || index.Replacing) {
			count++
		}
	}
	return count
}

// animate moves the sparklines on each second, until they are flat.
func (g *gauge) animate() {
	// Nothing catches up in a folder that is open read-only.
	now, indexing := time.Now(), catchingUp(g.stats) > 0 && !g.env.ReadOnly && g.problem == nil
	if g.ticking || !indexing && g.writes.flat(now) && g.indexing.flat(now) {
		return
	}
	g.ticking = true
	g.env.After(now.Truncate(time.Second).Add(time.Second).Sub(now), func() {
		if g.ticking = false; catchingUp(g.stats) > 0 && !g.env.Offline {
			g.look()
		}
	})
}

func (g *gauge) panel() ui.Panel {
	styles, stats := g.env.Styles, g.stats
	panel := ui.Panel{Title: g.env.DB.Name(), Content: ui.Centered()}
	if g.problem != nil {
		panel.Status = styles.Error.Render("✕ " + termtext.Safe(g.problem.Error()))
	}
	if g.readAt.IsZero() {
		return panel
	}
	panel.Note = styles.Text.Render(termtext.Bytes(sizeOf(stats)))
	panel.Content = func(width, _ int) string {
		const labelWidth = 10
		line := func(label, text string) string { return termtext.Pad(styles.Muted.Render(label), labelWidth) + text }
		figures := func(main string, more ...string) string {
			main = styles.Text.Render(main)
			for _, figure := range more {
				if longer := main + styles.Muted.Render(" · "+figure); termtext.Width(longer) <= width-labelWidth-2 {
					main = longer
				}
			}
			return main
		}
		indexes := []string{termtext.Bytes(sizeOf(stats) - stats.SizeBytes)}
		if behind := catchingUp(stats); behind > 0 {
			indexes = append(indexes, "◐ "+termtext.Count(behind)+" stale")
		}
		return ui.Inset([]string{
			line("documents", figures(termtext.Count(stats.Documents), termtext.Bytes(stats.SizeBytes), termtext.Plural(stats.Attachments, "attachment"))),
			line("history", figures(termtext.Plural(stats.Revisions, "version"), termtext.Count(stats.Tombstones)+" deleted", termtext.Plural(stats.Conflicts, "conflict"))),
			line("indexes", figures(termtext.Count(len(stats.Indexes)), indexes...)),
			line("writes", g.drawRate(&g.writes, width-labelWidth-2)),
			line("indexing", g.drawRate(&g.indexing, width-labelWidth-2)),
		})
	}
	return panel
}

// drawRate gives the last whole second as a figure, and where there is room the peak of those drawn.
func (g *gauge) drawRate(of *series, width int) string {
	const rateWidth, peakWidth, peakFrom = 7, 13, 50
	styles, room := g.env.Styles, width-rateWidth
	if width >= peakFrom {
		room -= peakWidth
	}
	counts := of.latest(time.Now(), max(min(room, secondsKept), 2))
	style, peak := styles.Border, ""
	if most := slices.Max(counts); most > 0 {
		if style = styles.Accent; width >= peakFrom {
			peak = styles.Muted.Render("  peak " + ui.Rate(most))
		}
	}
	return style.Render(ui.Sparkline(counts)) + styles.Text.Render(termtext.PadLeft(ui.Rate(counts[len(counts)-2]), rateWidth)) + peak
}

func sizeOf(stats api.Stats) int64 {
	size := stats.SizeBytes
	for _, index := range stats.Indexes {
		size += index.SizeBytes
	}
	return size
}
