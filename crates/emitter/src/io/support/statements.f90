! The state of one READ or WRITE statement. Each execution has its own, so threads and recursion
! share nothing.
module statements
  use buffers
  implicit none

  ! The IOSTAT of every error that is not the compiler's own.
  integer, parameter :: unit_error = 2113

  integer, parameter :: standard_input = input_unit
  integer, parameter :: standard_output = output_unit
  integer, parameter :: end_of_file = iostat_end
  integer, parameter :: end_of_record = iostat_eor

  ! What an item is, as far as editing cares.
  integer, parameter :: number_item = 1
  integer, parameter :: unitless_item = 2
  integer, parameter :: named_item = 3
  integer, parameter :: complex_item = 4
  integer, parameter :: logical_item = 5
  integer, parameter :: character_item = 6
  integer, parameter :: derived_item = 7
  integer, parameter :: integer_item = 8

  ! What an edit is. An invalid one makes the whole format the compiler's to report.
  integer, parameter :: invalid_edit = 0
  integer, parameter :: data_edit = 1
  integer, parameter :: name_edit = 2
  integer, parameter :: string_edit = 3
  integer, parameter :: mode_edit = 4
  integer, parameter :: scale_edit = 5
  integer, parameter :: move_edit = 6
  integer, parameter :: tab_edit = 7
  integer, parameter :: slash_edit = 8
  integer, parameter :: colon_edit = 9
  integer, parameter :: group_start = 10
  integer, parameter :: group_end = 11

  ! One edit descriptor or parenthesis of a format.
  type :: edit
    integer :: what, times
    ! Its text, without a repeat count and a U suffix.
    integer :: first, last
    ! The field width, distance or scale factor; -1 if a data edit descriptor has none.
    integer :: width
    ! Of U: the width, or -1, and the blanks before the name. `spaces` is -1 without U.
    integer :: name_width, spaces
    ! A separate U follows before the next data edit descriptor.
    logical :: awaits_name
    ! Of a parenthesis: the start of the enclosing group, and the passes still to make.
    integer :: group, passes
  end type edit

  type :: statement
    ! The statement's IOSTAT and IOMSG, and those of the last native statement made for it.
    integer :: status = 0, outcome = 0
    type(buffer) :: message
    character(256) :: reason

    ! The modes. Of those that no native statement is given, the first letter is enough.
    character(5) :: decimal = 'point'
    character(17) :: round = 'processor_defined', sign = 'processor_defined'
    character :: delim = ' ', blank = 'n', pad = 'y', advance = 'y'

    ! The file: a unit, or a copy of an internal file, of which `copied` characters have been read.
    ! `rec` and `pos` are REC= and POS=.
    logical :: is_external = .false., is_child = .false., has_rec = .false., has_pos = .false.
    integer :: unit = 0, record_length = 0, records_left = 0, copied = 0
    integer(int64) :: rec = 0, pos = 0
    type(buffer) :: file

    ! The record in hand, and the next character of it to read.
    type(buffer) :: record
    integer :: at = 1
    ! The last value or field and its unit name, and the text made for a native statement.
    type(buffer) :: value, word, text

    ! List-directed and namelist input.
    logical :: in_group = .false., is_separated = .true., is_ended = .false., has_stray_word = .false.
    integer :: repeats = 0, value_start = 0
    ! As entries of `members`: the namelist group, and the long array whose values come next, or 0.
    integer :: group = 0, array = 0

    ! List-directed and namelist output: where each piece of `text` ends, and where each record
    ! starts and ends.
    type(numbers) :: pieces, bounds
    integer :: padding = 0
    logical :: follows_string = .false., owes_name = .false., needs_room = .false.

    ! An explicit format, and a native format made from it.
    type(buffer) :: format, descriptors
    type(edit), allocatable :: edits(:)
    ! The edit in force, its place in `edits`, and how many more times it applies.
    type(edit) :: edit
    integer :: place = 1, uses_left = 0
    integer :: reversion = 0, scale = 0, like_passes = 0
    logical :: has_units = .false., has_looped = .false., has_new_modes = .false.

    ! Formatted input. `taken` characters of the record have left the file; `size` is SIZE=.
    logical :: is_started = .false., is_whole = .false., ran_out = .false.
    integer :: taken = 0, size = 0
    ! If it is not 0, the statement looks at no more characters of a record than these.
    integer :: extent = 0
  end type statement

  ! What a statement declares. As a variable, the state's set-up and clean-up would be compiled again
  ! at each statement; and for a public type gfortran compiles procedures that copy and finalize it.
  type :: handle
    type(statement), pointer :: io
  end type handle

contains

  pure subroutine start(io)
    type(statement), pointer, intent(out) :: io

    allocate (io)
  end subroutine start

  pure subroutine finish(io)
    type(statement), pointer, intent(inout) :: io

    deallocate (io)
  end subroutine finish

  ! Finishes before a native statement, which may branch away, takes over the format.
  pure subroutine hand_over(io, format)
    type(statement), pointer, intent(inout) :: io
    character(:), allocatable, intent(out) :: format

    ! Under -fno-realloc-lhs an assignment does not allocate.
    allocate (character(io%descriptors%length) :: format)
    format(:) = io%descriptors%chars(:io%descriptors%length)
    call finish(io)
  end subroutine hand_over

  ! An assignment in the statement would draw a warning that the specifier is cut.
  pure subroutine set_mode(mode, specifier)
    character(*), intent(out) :: mode
    character(*), intent(in) :: specifier

    mode = specifier
  end subroutine set_mode

  ! After INQUIRE, which knows nothing of a unit that is not connected.
  pure subroutine adopt_modes(io)
    type(statement), intent(inout) :: io

    if (io%outcome /= 0 .or. io%decimal(1:1) == 'U') then
      io%decimal = 'point'
      io%round = 'processor_defined'
      io%sign = 'processor_defined'
      io%delim = ' '
      io%blank = 'n'
      io%pad = 'y'
      io%record_length = 0
    end if
    if (io%round(2:2) == 'N') io%round = 'processor_defined'
    if (io%delim == 'N') io%delim = ' '
    io%outcome = 0
  end subroutine adopt_modes

  pure logical function has_decimal_comma(io)
    type(statement), intent(in) :: io

    has_decimal_comma = io%decimal(1:1) == 'C' .or. io%decimal(1:1) == 'c'
  end function has_decimal_comma

  pure logical function rounds_by_default(io)
    type(statement), intent(in) :: io

    rounds_by_default = io%round(1:1) == 'P' .or. io%round(1:1) == 'p'
  end function rounds_by_default

  ! Each specifier slows a native statement down, so it is worth knowing that none is needed.
  pure logical function has_default_modes(io)
    type(statement), intent(in) :: io

    has_default_modes = .not. has_decimal_comma(io) .and. rounds_by_default(io) &
      .and. io%sign(2:2) /= 'L' .and. io%sign(2:2) /= 'l'
  end function has_default_modes

  pure subroutine fail(io, status, message)
    type(statement), intent(inout) :: io
    integer, intent(in) :: status
    character(*), intent(in) :: message

    io%status = status
    call replace(io%message, message)
  end subroutine fail

  pure logical function failed(io)
    type(statement), intent(in) :: io

    failed = io%status /= 0 .or. io%outcome /= 0
  end function failed

  ! Takes over the outcome of a native statement. Its error concerns text before any fault of ours.
  pure subroutine settle(io)
    type(statement), intent(inout) :: io

    if (io%outcome == 0) return
    if (io%outcome > 0 .or. io%status == 0) call fail(io, io%outcome, io%reason(:len_trim(io%reason)))
    io%outcome = 0
  end subroutine settle

  ! The same for a native READ of `io%text`. That text is whole, so its end is not the file's.
  pure subroutine settle_input(io)
    type(statement), intent(inout) :: io

    if (io%outcome < 0 .and. io%status == 0) call fail(io, unit_error, 'a value does not suit its item')
    call settle(io)
  end subroutine settle_input

  pure subroutine copy_message(io, iomsg)
    type(statement), intent(in) :: io
    character(*), intent(inout) :: iomsg

    if (io%status /= 0) iomsg = io%message%chars(:io%message%length)
  end subroutine copy_message

  ! After ERROR STOP, gfortran would bury the message under a backtrace.
  subroutine halt(io, place)
    type(statement), intent(in) :: io
    character(*), intent(in) :: place

    write (error_unit, '(3a)') place, ': ', io%message%chars(:io%message%length)
    flush (error_unit)
    stop 2
  end subroutine halt

  pure subroutine halt_purely(io, place)
    type(statement), intent(in) :: io
    character(*), intent(in) :: place
    character(len(place) + 2 + io%message%length) :: message

    message = place//': '//io%message%chars(:io%message%length)
    error stop message
  end subroutine halt_purely

end module statements
