package facts

const (
	// sampledRows is how many rows are looked at for the separator and the header.
	sampledRows = 100
	// sampledBytes ends the sample of a file of long rows early, once it has three.
	sampledBytes = 1 << 20
)

// A sampleSize is how much of a file has been looked at.
type sampleSize struct{ rows, bytes int }

func (s *sampleSize) add(bytes int) { s.rows, s.bytes = s.rows+1, s.bytes+bytes }

func (s *sampleSize) addRow(r *row) {
	bytes := len(r.cells)
	for _, c := range r.cells {
		bytes += len(c.text)
	}
	s.add(bytes)
}

func (s *sampleSize) full() bool {
	return s.rows >= sampledRows || s.rows >= 3 && s.bytes > sampledBytes
}

// A sampled row has a scanner that stands after it.
type sampled struct {
	*row
	after scanner
}

// sample returns the first rows, and the last comments above them.
func (s scanner) sample() (rows, remarks []sampled) {
	var size, remarked sampleSize
	for r := new(row); !size.full() && s.next(r); r = new(row) {
		switch {
		case r.remark == "":
			rows = append(rows, sampled{r, s})
			size.addRow(r)
		case len(rows) == 0 && r.err == nil:
			if remarked.full() {
				remarks, remarked = remarks[len(remarks)-1:], sampleSize{}
			}
			remarks = append(remarks, sampled{r, s})
			remarked.addRow(r)
		}
	}
	return rows, remarks
}
