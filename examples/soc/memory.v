module ram (
  input         clk,
  input  [4:0]  address,
  input         write,
  input  [15:0] write_data,
  output [15:0] read_data
);
  reg [15:0] words [0:31];

  integer index;
  initial for (index = 0; index < 32; index = index + 1) words[index] = 0;

  always @(posedge clk) if (write) words[address] <= write_data;
  assign read_data = words[address];
endmodule

// The program: it prints the primes below 8192 in decimal, and shows the checksum of its output on the LEDs.
// r1 is the candidate, and r2 counts the primes kept in memory as divisors.
module rom (
  input      [5:0]  address,
  output reg [15:0] word
);
  `include "isa.vh"

  localparam [2:0] R0 = 0, R1 = 1, R2 = 2, R3 = 3, R4 = 4, R5 = 5, R6 = 6, R7 = 7;
  localparam [5:0] START = 0, NEXT = 2, TRY = 3, DIVIDE = 10, REST = 13, PRIME = 16, PRINT = 20;
  localparam [5:0] STEP = 35, DIGIT = 40, COUNT = 41, SEND = 45;

  always @* case (address)
    START:   word = {LI, R1, 9'd2};
    1:       word = {LI, R2, 9'd0};
    NEXT:    word = {LI, R3, 9'd0};
    TRY:     word = {BEQ, R3, R2, PRIME};
    4:       word = {LD, R4, R3, 6'd0};
    5:       word = {ST, R4, R0, MUL_A};
    6:       word = {ST, R4, R0, MUL_B};
    7:       word = {LD, R5, R0, MUL_A};
    8:       word = {BLTU, R1, R5, PRIME};  // the divisor's square is past the candidate
    9:       word = {ADDI, R5, R1, 6'd0};
    DIVIDE:  word = {BLTU, R5, R4, REST};
    11:      word = {SUB, R5, R5, R4, 3'd0};
    12:      word = {JAL, R0, R0, DIVIDE};
    REST:    word = {BEQ, R5, R0, STEP};
    14:      word = {ADDI, R3, R3, 6'd1};
    15:      word = {JAL, R0, R0, TRY};
    PRIME:   word = {LI, R3, 9'd32};
    17:      word = {BEQ, R2, R3, PRINT};
    18:      word = {ST, R1, R2, 6'd0};
    19:      word = {ADDI, R2, R2, 6'd1};
    PRINT:   word = {ADDI, R5, R1, 6'd0};
    21:      word = {LI, R4, 9'd500};
    22:      word = {ADD, R4, R4, R4, 3'd0};
    23:      word = {JAL, R7, R0, DIGIT};
    24:      word = {LI, R4, 9'd100};
    25:      word = {JAL, R7, R0, DIGIT};
    26:      word = {LI, R4, 9'd10};
    27:      word = {JAL, R7, R0, DIGIT};
    28:      word = {LI, R4, 9'd1};
    29:      word = {JAL, R7, R0, DIGIT};
    30:      word = {LI, R3, 9'd10};        // a line feed
    31:      word = {JAL, R7, R0, SEND};
    32:      word = {LD, R3, R0, CRC};
    33:      word = {ST, R3, R0, PINS};
    34:      word = {ST, R1, R0, TIMER};
    STEP:    word = {ADDI, R1, R1, 6'd1};
    36:      word = {LI, R3, 9'd13};
    37:      word = {SHR, R3, R1, R3, 3'd0};
    38:      word = {BEQ, R3, R0, NEXT};
    39:      word = {JAL, R0, R0, START};
    DIGIT:   word = {LI, R3, 9'd48};        // sends how often r4 goes into r5, and leaves the rest in r5
    COUNT:   word = {BLTU, R5, R4, SEND};
    42:      word = {SUB, R5, R5, R4, 3'd0};
    43:      word = {ADDI, R3, R3, 6'd1};
    44:      word = {JAL, R0, R0, COUNT};
    SEND:    word = {LD, R6, R0, UART};     // sends r3, and returns to r7
    46:      word = {BNE, R6, R0, SEND};
    47:      word = {ST, R3, R0, UART};
    48:      word = {ST, R3, R0, CRC};
    49:      word = {JR, R0, R7, 6'd0};
    default: word = {JAL, R0, R0, START};
  endcase
endmodule
