//! Rules in two and three dimensions, judged by moments that these tests derive themselves.

mod constructed;
mod faults;
mod judge;
mod output;
mod refined;
