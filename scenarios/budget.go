package scenarios

import (
	"sync/atomic"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// These bound the whole catalogue, since cases, usages, loops and sequences multiply each other.
const (
	maxScenarios = 10_000
	maxAllSteps  = 50_000
	maxWritten   = 128 << 20
	// valueBytes is what a value counts for beside its text.
	valueBytes = 32
)

// budget is what the documents have used, which are expanded side by side.
type budget struct {
	scenarios, steps, written atomic.Int64
	// refusal names the place that went over a limit, so that those which come after it are not blamed.
	refusal atomic.Pointer[error]
}

func (b *budget) spend(used *atomic.Int64, amount, limit int64, pos yamlfile.Pos, unit string) error {
	if used.Add(amount) > limit {
		b.refusal.CompareAndSwap(nil, new(pos.Errorf("the scenarios expand to more than %d %s, which is the limit", limit, unit)))
	}
	if err := b.refusal.Load(); err != nil {
		return *err
	}
	return nil
}

func (b *budget) addScenarios(count int64, pos yamlfile.Pos) error {
	return b.spend(&b.scenarios, count, maxScenarios, pos, "scenarios")
}

func (b *budget) addSteps(count int, pos yamlfile.Pos) error {
	return b.spend(&b.steps, int64(count), maxAllSteps, pos, "steps in all")
}

func (b *budget) write(bytes int64, pos yamlfile.Pos) error {
	return b.spend(&b.written, bytes, maxWritten, pos, "bytes")
}

// fill pays for a template with a row's values in it, and only then makes it. The place is the one that asks for it.
func (b *budget) fill(row bindings, template *yamlfile.Node, pos yamlfile.Pos) (*yamlfile.Node, error) {
	if err := b.write(row.size(template, maxWritten), pos); err != nil {
		return nil, err
	}
	return row.apply(template), nil
}

// size measures a node as apply would leave it. It stops counting once it is above a limit.
func (b bindings) size(node *yamlfile.Node, limit int64) int64 {
	var size int64
	text := func(text string) {
		size += int64(len(text))
		if len(b) > 0 {
			replaceVariables(text, "$$", func(name, written string) string {
				if value := b[name]; value != nil && size <= limit {
					size += bindings(nil).size(value, limit-size)
				}
				return written
			})
		}
	}
	size += valueBytes
	text(node.Text)
	// A whole value may name a variable that is spelt in any way.
	if value := b.whole(node.Text); value != nil && nameLength(node.Text[1:]) != len(node.Text)-1 {
		size += bindings(nil).size(value, limit-size)
	}
	for i := 0; i < len(node.Items) && size <= limit; i++ {
		size += b.size(node.Items[i], limit-size)
	}
	for i := 0; i < len(node.Fields) && size <= limit; i++ {
		text(node.Fields[i].Key)
		size += b.size(node.Fields[i].Value, limit-size)
	}
	return size
}
