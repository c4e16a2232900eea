! Text and lists that grow, and tests on single characters.
!
! The support is compiled with the user's options, so its loops over characters have to be fast at
! -O0. They select on a character's code: comparing characters, like SCAN, may call the run-time library.
module buffers
  use, intrinsic :: iso_fortran_env
  implicit none

  character, parameter :: tab = achar(9)
  character, parameter :: line_feed = achar(10)
  character, parameter :: carriage_return = achar(13)

  type :: buffer
    character(:), allocatable :: chars
    integer :: length = 0, capacity = 0
  end type buffer

  type :: numbers
    integer, allocatable :: at(:)
    integer :: length = 0, capacity = 0
  end type numbers

contains

  ! Makes room for so many more characters.
  pure subroutine reserve(text, more)
    type(buffer), intent(inout) :: text
    integer, intent(in) :: more
    integer, parameter :: first_capacity = 256

    if (text%capacity == 0) then
      allocate (character(first_capacity) :: text%chars)
      text%capacity = first_capacity
    end if
    if (more >= text%capacity - text%length) call grow(text, more)
  end subroutine reserve

  pure subroutine grow(text, more)
    type(buffer), intent(inout) :: text
    integer, intent(in) :: more
    ! Under -fno-automatic gfortran leaves a plain allocatable string undefined.
    type(buffer) :: larger
    integer :: needed

    ! Fortran 2008 has no STOP for pure code, so text beyond a default integer fails to allocate.
    if (more >= huge(more) - text%length) allocate (character(2_int64**62) :: larger%chars)
    needed = text%length + more
    text%capacity = needed + min(max(text%length, 128), huge(needed) - needed)
    allocate (character(text%capacity) :: larger%chars)
    larger%chars(:text%length) = text%chars(:text%length)
    call move_alloc(larger%chars, text%chars)
  end subroutine grow

  pure subroutine append(text, more)
    type(buffer), intent(inout) :: text
    character(*), intent(in) :: more

    if (len(more) >= text%capacity - text%length) call reserve(text, len(more))
    text%chars(text%length + 1:text%length + len(more)) = more
    text%length = text%length + len(more)
  end subroutine append

  pure subroutine replace(text, by)
    type(buffer), intent(inout) :: text
    character(*), intent(in) :: by

    text%length = 0
    call append(text, by)
  end subroutine replace

  pure subroutine move_buffer(from, to)
    type(buffer), intent(inout) :: from, to

    call move_alloc(from%chars, to%chars)
    to%length = from%length
    to%capacity = from%capacity
    from%length = 0
    from%capacity = 0
  end subroutine move_buffer

  pure subroutine append_blanks(text, blanks)
    type(buffer), intent(inout) :: text
    integer, intent(in) :: blanks

    call reserve(text, blanks)
    text%chars(text%length + 1:text%length + blanks) = ''
    text%length = text%length + max(blanks, 0)
  end subroutine append_blanks

  pure subroutine append_quoted(text, string, quote)
    type(buffer), intent(inout) :: text
    character(*), intent(in) :: string
    character, intent(in) :: quote
    integer :: i

    call append(text, quote)
    do i = 1, len(string)
      call append(text, string(i:i))
      if (string(i:i) == quote) call append(text, quote)
    end do
    call append(text, quote)
  end subroutine append_quoted

  pure subroutine append_integer(text, number)
    type(buffer), intent(inout) :: text
    integer(int64), intent(in) :: number
    character(range(number) + 1) :: figures
    integer(int64) :: rest, tens
    integer :: first

    if (number < 0) call append(text, '-')
    rest = abs(number)
    do first = len(figures), 1, -1
      tens = rest/10
      figures(first:first) = achar(iachar('0') + int(rest - 10*tens))
      rest = tens
      if (rest == 0) exit
    end do
    call append(text, figures(first:))
  end subroutine append_integer

  pure subroutine push(list, number)
    type(numbers), intent(inout) :: list
    integer, intent(in) :: number

    if (list%length == list%capacity) call grow_list(list)
    list%length = list%length + 1
    list%at(list%length) = number
  end subroutine push

  pure subroutine grow_list(list)
    type(numbers), intent(inout) :: list
    integer, allocatable :: larger(:)

    list%capacity = max(2*list%length, 32)
    allocate (larger(list%capacity))
    if (list%length > 0) larger(:list%length) = list%at
    call move_alloc(larger, list%at)
  end subroutine grow_list

  ! SIZE and LEN, for scopes in which those names mean something else.
  pure integer function size_of(values)
    class(*), intent(in) :: values(:)

    size_of = size(values)
  end function size_of

  pure integer function length_of(strings)
    character(*), intent(in) :: strings(:)

    length_of = len(strings)
  end function length_of

  pure logical function is_blank(c)
    character, intent(in) :: c

    select case (iachar(c))
    case (iachar(' '), iachar(tab), iachar(carriage_return), iachar(line_feed))
      is_blank = .true.
    case default
      is_blank = .false.
    end select
  end function is_blank

  pure logical function is_digit(c)
    character, intent(in) :: c

    is_digit = iachar(c) >= iachar('0') .and. iachar(c) <= iachar('9')
  end function is_digit

  pure logical function is_letter(c)
    character, intent(in) :: c

    is_letter = ior(iachar(c), 32) >= iachar('a') .and. ior(iachar(c), 32) <= iachar('z')
  end function is_letter

  ! A byte beyond ASCII counts, so that a name with one is never read as its first part.
  pure logical function is_name_character(c)
    character, intent(in) :: c

    select case (ichar(c))
    case (iachar('a'):iachar('z'), iachar('A'):iachar('Z'), iachar('0'):iachar('9'), iachar('_'), iachar('$'), 128:)
      is_name_character = .true.
    case default
      is_name_character = .false.
    end select
  end function is_name_character

  ! The code of a character in upper case.
  pure integer function upper(c)
    character, intent(in) :: c

    upper = ichar(c)
    if (upper >= iachar('a') .and. upper <= iachar('z')) upper = upper - 32
  end function upper

  pure logical function same_letters(a, b)
    character(*), intent(in) :: a, b
    integer :: i

    same_letters = .false.
    if (len(a) /= len(b)) return
    do i = 1, len(a)
      if (upper(a(i:i)) /= upper(b(i:i))) return
    end do
    same_letters = .true.
  end function same_letters

  ! Reads the digits at `at`, and moves past them. With none the number is -1.
  pure subroutine take_number(text, at, number)
    character(*), intent(in) :: text
    integer, intent(inout) :: at
    integer, intent(out) :: number
    integer :: i, digit, total

    total = 0
    do i = at, len(text)
      digit = iachar(text(i:i)) - iachar('0')
      if (digit < 0) exit
      if (digit > 9) exit
      if (total >= 200000000) exit
      total = 10*total + digit
    end do
    number = merge(total, -1, i > at)
    at = i
  end subroutine take_number

end module buffers
