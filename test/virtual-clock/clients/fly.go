// The mission of fly.py, with a ticker and a read deadline.
package main

import (
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"net"
	"os"
	"strconv"
	"sync/atomic"
	"time"
)

var altitudeMm, state atomic.Int32

func connect(port string) net.Conn {
	link, err := net.Dial("udp", os.Getenv("ARDRONE_HOST")+":"+port)
	if err != nil {
		log.Fatal(err)
	}
	return link
}

func readNavdata(link net.Conn) {
	packet := make([]byte, 4096)
	for {
		link.SetReadDeadline(time.Now().Add(time.Second))
		size, err := link.Read(packet)
		if err != nil {
			log.Fatal(err)
		}
		state.Store(int32(binary.LittleEndian.Uint32(packet[4:])))
		if size > 44 {
			altitudeMm.Store(int32(binary.LittleEndian.Uint32(packet[40:])))
		}
	}
}

func bits(value float64) int32 { return int32(math.Float32bits(float32(value))) }

func main() {
	length, _ := strconv.ParseFloat(os.Args[1], 64)
	// One goroutine sends both first datagrams, so that their order is no race.
	navdata := connect("5554")
	navdata.Write([]byte{1, 0, 0, 0})
	go readNavdata(navdata)
	commands, start, number := connect("5556"), time.Now(), 1
	fmt.Fprint(commands, "AT*CONFIG=1,\"general:navdata_demo\",\"TRUE\"\r")
	for range time.Tick(30 * time.Millisecond) {
		now := time.Since(start).Seconds()
		if now >= length {
			break
		}
		ref, steers, pitch, gaz, yaw := 290717696, 0, 0.0, 0.0, 0.0
		if now < length-5 {
			ref = 290718208
		}
		if now > 6 {
			gaz = math.Min(0.5, float64(1200-altitudeMm.Load())/1000)
		}
		if now > 8 && now < 11 {
			yaw = 0.3
		}
		if now > 11 && now < 13 {
			steers, pitch = 1, -0.1
		}
		text := fmt.Sprintf("AT*REF=%d,%d\rAT*PCMD=%d,%d,0,%d,%d,%d\r", number+1, ref, number+2, steers, bits(pitch), bits(gaz), bits(yaw))
		if state.Load()&64 != 0 {
			text += fmt.Sprintf("AT*CTRL=%d,5,0\r", number+3)
		}
		number += 3
		commands.Write([]byte(text))
	}
	fmt.Printf("altitude %d mm\n", altitudeMm.Load())
}
