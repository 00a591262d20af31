package facts_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rel/facts"
)

func TestSizeLimit(t *testing.T) {
	const file = "a,b\nc,d\n"
	for _, file := range []string{file, string(pack([]byte(file)))} {
		checkReadings(t, []reading{
			{printLinks, file, "(a|b)(c|d)", options{facts.MaxSize(8)}},
			{printLinks, file, "!the text is longer than the limit of 7 bytes; split the file, or set the MaxSize option", options{facts.MaxSize(7)}},
			{printLinks, file, "!from 1 up", options{facts.MaxSize(0)}},
		})
	}
	checkReadings(t, []reading{{printLinks, strings.Repeat(",", 1<<20) + "a\n", "!line 1: the row has more cells than the limit", nil}})
}

func TestAGzipBombIsRefusedBeforeItsRowsAreKept(t *testing.T) {
	bomb := bytes.Repeat(pack(bytes.Repeat([]byte("a,b\n"), 1<<18)), 64)
	parsed := 0
	counted := facts.Text("from", func(string) (int, error) { parsed++; return 0, nil }, nil)
	_, err := facts.New2(counted, facts.String[string]("to")).Read(bytes.NewReader(bomb), facts.MaxSize(32<<20))
	if err == nil || !strings.Contains(err.Error(), "limit of 32 MiB") || parsed > 1<<20 {
		t.Errorf("%d of %d rows were parsed before %v", parsed, 1<<24, err)
	}
}

// A gauge is a reader that measures the live heap when it reaches its end.
type gauge struct {
	io.Reader
	live uint64
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func (g *gauge) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != nil {
		g.live = liveHeap()
	}
	return n, err
}

func TestTheTextIsNotHeld(t *testing.T) {
	file := "from,to,km,note\n" + strings.Repeat(`a,"b",1.5,`+strings.Repeat("x", 1000)+"\n", 16_000)
	table := facts.New3(facts.String[string]("from"), facts.Text("to", func(cell string) (string, error) { return cell, nil }, nil), facts.Float[float64]("km"))
	in, before := &gauge{Reader: strings.NewReader(file)}, liveHeap()
	if _, err := table.Read(in); err != nil || in.live > before+uint64(len(file)/8) {
		t.Errorf("%d bytes more are live at the end of a file of %d: %v", in.live-before, len(file), err)
	}
	runtime.KeepAlive(file)
}

func TestALongFileReadsBackTwice(t *testing.T) {
	table := facts.New3(facts.String[string]("a"), facts.Int[uint64]("b"), facts.Int[int64]("c"))
	var want []rel.Row3[string, uint64, int64]
	var file []byte
	for i := range 20_000 {
		row := rel.Row3[string, uint64, int64]{A: strings.Repeat("é", i%150), B: math.MaxUint64 >> (i % 64), C: math.MinInt64 >> (i % 64)}
		want, file = append(want, row), fmt.Appendf(file, "%s,%d,%d\n", row.A, row.B, row.C)
	}
	rows, err := table.Read(bytes.NewReader(file))
	if err != nil || !slices.Equal(slices.Collect(rows), want) || !slices.Equal(slices.Collect(rows), want) {
		t.Error("other rows are read:", err)
	}
}

func BenchmarkRead(b *testing.B) {
	for _, form := range []struct{ name, row string }{
		{"commas", "n%d,n%d,%d\n"}, {"decimals", "n%d,n%d,%d.25\n"}, {"spaces", "%d %d %d\n"},
		{"quotes", "\"n%d\",\"n%d\",%d\n"}, {"decimal-commas", "n%d;n%d;%d,25\n"}, {"windows-1252", "K\xf6ln %d,Oslo %d,%d\n"},
	} {
		b.Run(form.name, func(b *testing.B) {
			var file []byte
			for i := range 1_000_000 {
				file = fmt.Appendf(file, form.row, i, i*7919%1_000_003, i%1000)
			}
			b.SetBytes(int64(len(file)))
			for b.Loop() {
				rows, err := roads.Read(bytes.NewReader(file))
				if err != nil {
					b.Fatal(err)
				}
				for row := range rows {
					_ = row
				}
			}
		})
	}
}
