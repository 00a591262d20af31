package engine

import (
	"sync"

	"github.com/fpop/fpop/internal/value/vec"
)

// numberer gives staged plain facts their ids on a second goroutine while the caller goes on
// inserting. It takes them in order, so the ids are those that the caller would have given.
// Until [numberer.finish] has returned it owns the dictionaries, the stages' keys and the refusals.
type numberer struct {
	// pending, which only the caller uses, says that there may be blocks to finish.
	pending bool

	mu      sync.Mutex
	changed sync.Cond
	blocks  []rawBlock
	running bool
}

// rawBlock is a full stage's values, perhaps with a page for their ids.
type rawBlock struct {
	stage   *Stage
	columns []vec.Vec
	page    []uint32
}

const (
	// wakeAt blocks are worth starting a goroutine for, and mostBlocks still fit in the cache.
	wakeAt, mostBlocks = 4, 16
	// handOverFrom is the keys that a stage has to have seen, so that small loads start none.
	handOverFrom = 4 * stageSize
)

// add takes over the columns of a full stage, and gives it others.
func (n *numberer) add(st *Stage) {
	block := rawBlock{stage: st, columns: st.columns}
	n.mu.Lock()
	defer n.mu.Unlock()
	if len(n.blocks) > wakeAt {
		// The first touch of memory can cost more than numbering, and is something that the caller can do.
		n.mu.Unlock()
		block.page = st.keys.TouchedPage()
		n.mu.Lock()
	}
	for n.changed.L = &n.mu; len(n.blocks) >= mostBlocks; {
		n.changed.Wait()
	}
	if n.blocks, n.pending = append(n.blocks, block), true; !n.running && len(n.blocks) >= wakeAt {
		n.running = true
		go n.run()
	}
	if last := len(st.spare) - 1; last >= 0 {
		st.columns, st.spare = st.spare[last], st.spare[:last]
	} else {
		st.columns = stageColumns(st.relation.Decl)
	}
}

// run ends as soon as it has nothing to do, so a solver that is dropped leaves no goroutine.
func (n *numberer) run() {
	n.mu.Lock()
	defer n.mu.Unlock()
	for len(n.blocks) > 0 {
		block := n.blocks[0]
		n.mu.Unlock()
		block.stage.keys.Offer(block.page)
		block.stage.take(block.columns, stageSize)
		n.mu.Lock()
		n.blocks[0], block.stage.spare = rawBlock{}, append(block.stage.spare, block.columns)
		if n.blocks = n.blocks[1:]; len(n.blocks) == mostBlocks/2 {
			n.changed.Signal()
		}
	}
	n.running = false
	n.changed.Signal()
}

// finish returns once every block has its ids.
func (n *numberer) finish() {
	if n.pending {
		n.await()
	}
}

func (n *numberer) await() {
	n.mu.Lock()
	for n.running {
		n.changed.Wait()
	}
	n.mu.Unlock()
	n.run()
	n.pending = false
}
