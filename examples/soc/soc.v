// A small computer that runs from power-up, with no reset. While `debug` is high it takes its instructions from
// the switches instead of its program.
module soc (
  input             clk,
  input             debug,
  input      [15:0] switches,
  output reg [15:0] leds = 0,
  output            tx,
  output            pwm,
  output     [15:0] trace  // each instruction's result
);
  `include "isa.vh"

  wire [5:0]  pc;
  wire [15:0] stored, address, write_data, ram_data, count;
  wire [31:0] checksum, product;
  wire        write, busy;
  reg  [15:0] read_data;

  // The devices repeat through the upper half of every 64 addresses.
  wire       is_device = address[5];
  wire [5:0] device = {3'b111, address[2:0]};
  wire       write_device = write && is_device;

  cpu cpu (clk, pc, debug ? switches : stored, address, write, write_data, read_data);
  rom rom (pc, stored);
  ram ram (clk, address[4:0], write && !is_device, write_data, ram_data);
  uart uart (clk, write_device && device == UART, write_data[7:0], busy, tx);
  crc32 crc (clk, write_device && device == CRC, write_data[7:0], checksum);
  multiplier multiplier (clk, write_device && device == MUL_A, write_device && device == MUL_B, write_data, product);
  timer timer (clk, write_device && device == TIMER, write_data, count, pwm);

  assign trace = address;

  always @(posedge clk) if (write_device && device == PINS) leds <= write_data;

  always @*
    if (!is_device) read_data = ram_data;
    else case (device)
      UART:    read_data = busy;
      CRC:     read_data = checksum[15:0];
      CRC_HI:  read_data = checksum[31:16];
      MUL_A:   read_data = product[15:0];
      MUL_B:   read_data = product[31:16];
      TIMER:   read_data = count;
      default: read_data = switches;
    endcase
endmodule
