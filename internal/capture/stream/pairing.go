package stream

// request is what a response needs to know of its HTTP request. The zero value is one that was not seen.
type request struct {
	exchange            uint64
	frame               int
	head, connect, xcap bool
	// interim is set if it asks for a 100 Continue.
	interim bool
}

// pairing matches HTTP/1 responses to requests by their order. A gap hides an unknown number of messages, so after one
// it pairs again only where requests and responses take turns, and never on a connection that was seen to pipeline.
//
// It goes by frame numbers as well, since the bytes behind a gap are fed later than the other side's.
type pairing struct {
	waiting []request
	// unsure is set if responses may have been lost since the last one.
	unsure bool
	// unpaired is the frame of the last response that got no request.
	unpaired int

	pipelined, givenUp bool
}

func (p *pairing) ask(r request) {
	if r.frame < p.unpaired { // it may have had its answer
		return
	}
	if n := len(p.waiting); n == maxExchanges {
		p.givenUp, p.waiting = true, nil
	} else if n > 0 && p.waiting[n-1].frame == r.frame {
		p.pipelined = true
	}
	if !p.givenUp {
		p.waiting = append(p.waiting, r)
	}
}

// answer returns the request of the response that begins in a frame.
func (p *pairing) answer(frame int, final bool) request {
	sent := 0
	for sent < len(p.waiting) && p.waiting[sent].frame <= frame {
		sent++
	}
	if sent == 0 || p.waiting[0].exchange == 0 || p.unsure && sent > 1 {
		if final {
			p.givenUp = p.givenUp || p.pipelined
			p.waiting, p.unsure, p.unpaired = p.waiting[sent:], false, frame
			if p.givenUp {
				p.waiting = nil
			}
		}
		return request{}
	}
	r := p.waiting[0]
	p.pipelined = p.pipelined || sent > 1 && p.waiting[1].exchange != 0
	if final {
		p.waiting, p.unsure = p.waiting[1:], false
	}
	return r
}

// loseRequests keeps a place for requests in a gap.
func (p *pairing) loseRequests() {
	if n := len(p.waiting); n == 0 || p.waiting[n-1].exchange != 0 {
		p.waiting = append(p.waiting, request{})
	}
}

// loseResponses takes a gap, of which next says that it surely held the beginning of the next response.
func (p *pairing) loseResponses(next bool) {
	if next && !p.unsure && !p.pipelined && len(p.waiting) > 0 && p.waiting[0].exchange != 0 && !p.waiting[0].interim {
		p.waiting = p.waiting[1:]
	}
	p.unsure = true
}
